package dev.meterwire.line;

import dev.meterwire.event.Dispatch;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Result;
import dev.meterwire.runtime.Clock;
import io.vertx.core.Future;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;

/** Takes a line's commands in, and passes each to the {@link DeviceCommands} of its device. */
final class CommandHandler {
    private final Map<String, DeviceCommands> devices = new LinkedHashMap<>();
    private final CommandQueue queue;
    private final Clock clock;
    private final Outlet outlet;
    private boolean stopped;
    private boolean closed;

    CommandHandler(
            Collection<Device> all,
            CommandQueue queue,
            PollScheduler polls,
            Safeguards safeguards,
            Clock clock,
            Outlet outlet) {
        this.queue = queue;
        this.clock = clock;
        this.outlet = outlet;
        for (Device device : all) {
            devices.put(
                    device.id(),
                    new DeviceCommands(
                            device, queue, safeguards, clock, outlet, closely -> polls.watch(device, closely)));
        }
    }

    void start() {
        devices.values().forEach(DeviceCommands::start);
    }

    void submit(Dispatch dispatch) {
        DeviceCommands device = devices.get(dispatch.command().device());
        if (device == null || closed || (stopped && !device.isStop(dispatch.command()))) {
            Outcome refused = Outcome.rejected(Reason.OFFLINE, "its line is being stopped");
            outlet.publish(new Result(dispatch.command(), refused, clock.millis()));
        } else {
            device.submit(dispatch);
        }
    }

    /** Takes no more, and completes when what must still be written has been. */
    Future<Void> stop(boolean shutdown) {
        stopped = true;
        queue.drain();
        devices.values().forEach(device -> device.stop(shutdown));
        return queue.idle();
    }

    /** Gives whatever is left its result. */
    void close() {
        closed = true;
        devices.values().forEach(DeviceCommands::closed);
        queue.abandon();
    }
}
