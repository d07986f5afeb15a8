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
import dev.meterwire.runtime.Words;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Takes a line's commands in, from outside and from its failsafes, and publishes one result for each. */
final class CommandHandler {
    private static final Duration FAILSAFE_PATIENCE = Duration.ofSeconds(5);

    private final Map<String, Device> devices;
    private final CommandQueue commands;
    private final Clock clock;
    private final Outlet outlet;
    private final Map<String, Failsafe> failsafes = new LinkedHashMap<>();
    private final Set<String> commandingBrokers = new HashSet<>();
    private boolean stopped;

    /** A link that died silently is noticed late, so the last broker to be missed need not be the last that was lost. */
    private long supervisedUntil = Long.MIN_VALUE;

    CommandHandler(
            Map<String, Device> devices, CommandQueue commands, PollScheduler polls, Clock clock, Outlet outlet) {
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
        Task task = CommandValidator.plan(device, command.order(), command.origin(), stop.isPresent());
        boolean late = clock.nanos() >= deadline;
        boolean byFailsafe = command.origin().kind() == Origin.Kind.FAILSAFE;
        Set<String> others = new HashSet<>(task.touches());
        stop.ifPresent(write -> others.removeAll(write.values().keySet()));
        Failsafe failsafe = failsafes.get(device.id());
        boolean held = !byFailsafe && failsafe != null && failsafe.holds(others);
        if (stop.isEmpty()) {
            if (held) {
                throw new Rejection(Reason.PRECONDITION, "the failsafe holds this until a broker can command again");
            }
            return late ? Future.succeededFuture(CommandQueue.expired()) : commands.add(device, task, false, deadline);
        }
        if (others.isEmpty()) {
            return commands.add(device, task, true, deadline);
        }
        Task alone = CommandValidator.plan(device, stop.get(), command.origin(), true);
        if (!repeat && !late && !held && device.isOnline()) {
            return commands.add(device, orStopAlone(task, alone, byFailsafe), true, deadline);
        }
        // Only the stop is exempt from the rules that would have refused this command.
        String cause = late ? "it had expired" : held ? "the failsafe holds it" : "the device was offline";
        return commands.add(device, alone, true, deadline).map(outcome -> repeat ? outcome : partly(outcome, cause));
    }

    /**
     * The rest of a command may need a read first, and the stop is tried even if that goes unanswered.
     *
     * @param evenIfRejected for a failsafe, which has nobody to send a better command
     */
    private static Task orStopAlone(Task whole, Task alone, boolean evenIfRejected) {
        return Task.setting(
                whole.touches(),
                channel -> whole.body().apply(channel).recover(failure -> {
                    boolean untried = channel instanceof DeviceJob job && !job.hasWritten();
                    return untried && (evenIfRejected || !(failure instanceof Rejection))
                            ? alone.body().apply(channel).map(outcome -> partly(outcome, Words.cause(failure)))
                            : Future.failedFuture(failure);
                }));
    }

    private static Outcome partly(Outcome ofStop, String cause) {
        return ofStop.isApplied()
                ? Outcome.failed(
                        Reason.NOT_APPLIED, ofStop.message() + "; the rest was not written: " + cause, ofStop.values())
                : ofStop;
    }
}
