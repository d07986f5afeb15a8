package dev.meterwire.line;

import dev.meterwire.device.Chore;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.device.Simulator;
import dev.meterwire.event.Checkpoint;
import dev.meterwire.event.Command;
import dev.meterwire.event.Dispatch;
import dev.meterwire.event.Event;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Point;
import dev.meterwire.event.Result;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Match;
import dev.meterwire.protocol.ReplyParser;
import dev.meterwire.protocol.Request;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Notes;
import dev.meterwire.safety.Hold;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Has the JVM load and compile a model's writes before the first real command, which would otherwise wait milliseconds
 * for that. It commands the model's simulator through a queue of its own, so nothing reaches the bus, the store or a wire.
 */
public final class LineWarmUp {
    private static final int ROUNDS = 4;
    private static final Origin HOLDER = Origin.of(Origin.Kind.ALARM, "warm-up");

    private final LineConfig line;
    private final Clock clock;
    private final List<Event> events = new ArrayList<>();

    private LineWarmUp(LineConfig line, Clock clock) {
        this.line = line;
        this.clock = clock;
    }

    /** Warms one of the chosen devices of each model up. It may run on any thread. Returns the commands' results. */
    public static List<Result> run(List<LineConfig> lines, Predicate<DeviceConfig> chosen, Clock clock) {
        Set<String> models = new HashSet<>();
        List<Result> all = new ArrayList<>();
        for (LineConfig line : lines) {
            for (DeviceConfig device : line.devices()) {
                if (chosen.test(device) && models.add(device.model().id())) {
                    LineWarmUp warmUp = new LineWarmUp(line, clock);
                    device.model()
                            .simulator(device.address(), clock.wall())
                            .ifPresent(simulator -> warmUp.command(device, simulator));
                    warmUp.events.stream()
                            .filter(Result.class::isInstance)
                            .map(Result.class::cast)
                            .forEach(all::add);
                }
            }
        }
        return all;
    }

    private void command(DeviceConfig config, Simulator simulator) {
        Safeguards safeguards = new Safeguards(clock, Notes.NONE);
        Device device = new Device(config, line.id(), Checkpoint.START, safeguards, clock, events::add);
        JobContext context = new NoLine();
        CommandQueue queue = new CommandQueue(context);
        DeviceCommands commands = new DeviceCommands(device, queue, safeguards, clock, events::add, closely -> {});
        // A device that was offline comes online without a word in the log.
        device.goOffline("it is being warmed up");
        DeviceJob poll = new DeviceJob(DeviceJob.Kind.POLL, device, context, device::poll);
        serve(() -> poll.takeTurn(clock.nanos()), simulator);
        commands.start();
        Runnable serveQueue = () -> serve(() -> queue.next(clock.nanos(), false), simulator);
        for (int round = 0; round < ROUNDS; round++) {
            setpointOf(device).ifPresent(commands::submit);
            serveQueue.run();
            // As a failsafe or an interlock does.
            Hold hold =
                    new Hold(config.id(), HOLDER, device.meta().description().stopValues(), "");
            safeguards.holds().engage(hold);
            serveQueue.run();
            safeguards.holds().release(config.id(), HOLDER);
        }
        queue.abandon();
    }

    /** Sets the device's first writable number to its minimum. */
    private Optional<Dispatch> setpointOf(Device device) {
        return device.meta().description().points().stream()
                .filter(point -> point.isNumeric()
                        && device.meta().allows(point)
                        && point.role() == Point.Role.READING
                        && Double.isFinite(point.min()))
                .findFirst()
                .map(point -> new Order.Write(Map.of(point.name(), Value.of(Value.format(point.min())))))
                .map(order -> Command.of(device.id(), order, Origin.of(Origin.Kind.BROKER, "")))
                .map(command -> new Dispatch(
                        line.id(),
                        command,
                        clock.nanos() + Duration.ofMinutes(1).toNanos(),
                        false));
    }

    private static void serve(Supplier<@Nullable DeviceJob> jobs, Simulator simulator) {
        for (DeviceJob job = jobs.get(); job != null; job = jobs.get()) {
            Request request = job.request();
            job.sent();
            ReplyParser parser = new ReplyParser(request, false);
            if (simulator
                            .answer(request.frame())
                            .flatMap(parser::feed)
                            .or(parser::finish)
                            .orElse(null)
                    instanceof Match.Data data) {
                job.succeed(data.bytes());
            } else {
                job.fail(ExchangeException.unusable("no reply"));
            }
        }
    }

    private final class NoLine implements JobContext {
        @Override
        public Clock clock() {
            return clock;
        }

        @Override
        public SerialFormat formatOf(Device device) {
            return line.formatOf(device.config());
        }

        @Override
        public boolean canRetune() {
            return false;
        }

        @Override
        public boolean holdsBack(DeviceJob job, long now) {
            return false;
        }

        @Override
        public boolean needsResync(DeviceJob job) {
            return false;
        }

        @Override
        public boolean hasSeenLateReply() {
            return false;
        }

        @Override
        public void wake() {}

        @Override
        public void wake(Device device, Chore chore) {}
    }
}
