package dev.meterwire.line;

import dev.meterwire.device.Task;
import dev.meterwire.event.BrokerStatus;
import dev.meterwire.event.Command;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Result;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.Clock;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Takes a line's commands in, from outside and from its failsafes, and publishes one result for each. */
final class Intake {
    private static final Duration FAILSAFE_PATIENCE = Duration.ofSeconds(5);

    private final Map<String, Device> devices;
    private final Commands commands;
    private final Clock clock;
    private final Outlet outlet;
    private final Map<String, Failsafe> failsafes = new LinkedHashMap<>();
    private final Set<String> commandingBrokers = new HashSet<>();
    private boolean stopped;

    /** A link that died silently is noticed late, so the last broker to be missed need not be the last that was lost. */
    private long supervisedUntil = Long.MIN_VALUE;

    Intake(Map<String, Device> devices, Commands commands, Polls polls, Clock clock, Outlet outlet) {
        this.devices = devices;
        this.commands = commands;
        this.clock = clock;
        this.outlet = outlet;
        for (Device device : devices.values()) {
            FailsafeRule rule = device.config().failsafe();
            if (rule != null) {
                Failsafe failsafe = new Failsafe(
                        device.id(),
                        rule,
                        clock,
                        command -> submit(command, clock.nanos() + FAILSAFE_PATIENCE.toNanos(), false),
                        closely -> polls.watch(device, closely));
                device.watch(failsafe::observe);
                failsafes.put(device.id(), failsafe);
                failsafe.unsupervised(clock.nanos());
            }
        }
    }

    void brokerChanged(BrokerStatus status) {
        if (status.commands()) {
            commandingBrokers.add(status.broker());
            failsafes.values().forEach(Failsafe::supervised);
        } else if (commandingBrokers.remove(status.broker())) {
            supervisedUntil = Math.max(supervisedUntil, status.since());
            if (commandingBrokers.isEmpty() && !stopped) {
                failsafes.values().forEach(failsafe -> failsafe.unsupervised(supervisedUntil));
            }
        }
    }

    Future<Outcome> submit(Command command, long deadline, boolean repeat) {
        Device device = devices.get(command.device());
        Map<String, Value> before = device == null ? Map.of() : device.lastKnown(command.order());
        Future<Outcome> outcome;
        try {
            if (device == null || stopped) {
                throw new Rejection(Reason.OFFLINE, "its line is being stopped");
            }
            outcome = admit(device, command, deadline, repeat);
        } catch (Rejection rejection) {
            outcome = Future.succeededFuture(rejection.outcome());
        }
        return outcome.andThen(ended -> outlet.publish(new Result(command, ended.result(), before, clock.millis())));
    }

    /** Takes no more, and completes when what must still be written has been. */
    Future<Void> stop(boolean shutdown) {
        commands.drain();
        failsafes.values().forEach(failsafe -> failsafe.stop(shutdown));
        stopped = true;
        return commands.idle();
    }

    private Future<Outcome> admit(Device device, Command command, long deadline, boolean repeat) {
        Optional<Order.Write> stop = device.meta().description().stopIn(command.order());
        Task task = Admission.plan(device, command.order(), command.origin(), stop.isPresent());
        boolean late = clock.nanos() >= deadline;
        if (stop.isEmpty()) {
            Failsafe failsafe = failsafes.get(device.id());
            if (command.origin().kind() != Origin.Kind.FAILSAFE && failsafe != null && failsafe.holds(task.touches())) {
                throw new Rejection(Reason.PRECONDITION, "the failsafe holds this until a broker can command again");
            }
            return late ? Future.succeededFuture(Commands.expired()) : commands.add(device, task, false, deadline);
        }
        if (stop.get().equals(command.order()) || !(repeat || late || !device.isOnline())) {
            return commands.add(device, task, true, deadline);
        }
        // Only the stop is exempt from the rules that would have refused this command.
        Future<Outcome> stopping =
                commands.add(device, Admission.plan(device, stop.get(), command.origin(), true), true, deadline);
        String rest = "; the rest was not written, because " + (late ? "it had expired" : "the device was offline");
        return stopping.map(outcome -> repeat || !outcome.isApplied()
                ? outcome
                : Outcome.failed(Reason.NOT_APPLIED, outcome.message() + rest, outcome.values()));
    }
}
