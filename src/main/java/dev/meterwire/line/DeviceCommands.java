package dev.meterwire.line;

import dev.meterwire.device.Task;
import dev.meterwire.device.Writes;
import dev.meterwire.event.Command;
import dev.meterwire.event.Dispatch;
import dev.meterwire.event.Order;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Result;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Words;
import dev.meterwire.safety.Hold;
import dev.meterwire.safety.SerialNumbers;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.Disposables;

/** Decides how each command for one device is run: whole, as a close alone, in another place, or not at all. */
final class DeviceCommands implements StrayInstruments.Place {
    private static final Duration HOLD_PATIENCE = Duration.ofSeconds(5);

    private final Device device;
    private final CommandQueue queue;
    private final Safeguards safeguards;
    private final Clock clock;
    private final Outlet outlet;
    private final HoldEnforcer holds;
    private final Disposable.Composite watches = Disposables.composite();
    /** What the running task that keeps the gate open is for. */
    private @Nullable String attending;

    DeviceCommands(
            Device device,
            CommandQueue queue,
            Safeguards safeguards,
            Clock clock,
            Outlet outlet,
            Consumer<Boolean> watchClosely) {
        this.device = device;
        this.queue = queue;
        this.safeguards = safeguards;
        this.clock = clock;
        this.outlet = outlet;
        this.holds = new HoldEnforcer(device, safeguards.holds(), clock, this::write, watchClosely);
    }

    void start() {
        device.watch(holds::observe);
        device.identity()
                .onChecked(found -> safeguards
                        .strays()
                        .seen(this, found.map(SerialNumbers.Mismatch::owner).orElse(null)));
        watches.add(safeguards.holds().watch(device.id(), holds::holdsChanged));
        watches.add(safeguards.strays().watch(device.id(), holds::answersElsewhere));
        holds.holdsChanged();
    }

    /** @param shutdown true if the agent ends, so that a failsafe which asks for it is applied */
    void stop(boolean shutdown) {
        watches.dispose();
        holds.stop();
        FailsafeRule failsafe = device.config().failsafe();
        if (shutdown && failsafe != null && failsafe.onShutdown()) {
            write(Failsafes.holdOf(device.id(), failsafe));
        }
    }

    /** The line has ended, so nothing can be run here for another device. */
    void closed() {
        safeguards.strays().seen(this, null);
    }

    boolean isStop(Command command) {
        return device.meta().description().stopIn(command.order()).isPresent();
    }

    void submit(Dispatch dispatch) {
        answer(dispatch.command(), () -> admit(dispatch));
    }

    @Override
    public Future<Outcome> runFor(Device owner, Task task) {
        // The owner's requests carry the owner's address. At another one, only this driver's stop can be used.
        boolean sameAddress = owner.config().address() == device.config().address();
        Task here = sameAddress
                ? task
                : device.driver().write(owner.meta().description().stopValues());
        if (!sameAddress && !task.touches().containsAll(here.touches())) {
            return Future.succeededFuture(Outcome.rejected(Reason.OFFLINE, owner.id() + " answers at another address"));
        }
        // The cables may have been put right since it was last seen here.
        Task checked = here.withBody(channel -> Writes.insist(
                        () -> device.identity().read(channel))
                .compose(read -> {
                    if (!safeguards.strays().placeOf(owner.id()).equals(Optional.of(this))) {
                        throw new Rejection(
                                Reason.OFFLINE, "its instrument no longer answers in the place of " + device.id());
                    }
                    return here.body().apply(channel);
                }));
        return queue.addStopForAnother(device, checked)
                .map(outcome -> new Outcome(
                        outcome.status(),
                        outcome.reason(),
                        outcome.message() + " (its instrument answers in the place of " + device.id() + ")",
                        outcome.values()));
    }

    private Future<Outcome> write(Hold hold) {
        Command command = hold.command();
        return answer(command, () -> {
            Optional<Order.Write> stop = device.meta().description().stopIn(command.order());
            Optional<StrayInstruments.Place> elsewhere = placeElsewhere();
            Task task = CommandValidator.planHeld(device, hold.values(), stop.isPresent() || elsewhere.isPresent());
            if (stop.isPresent()) {
                Task alone = CommandValidator.planHeld(device, stop.get().values(), true);
                return runStop(hold.values().size() == 1 ? task : orStopAlone(task, alone, true));
            }
            if (elsewhere.isPresent()) {
                return elsewhere.get().runFor(device, task);
            }
            queue.makeWayFor(device, task, hold.refusal());
            return queue.add(device, device.identity().before(task), false, clock.nanos() + HOLD_PATIENCE.toNanos());
        });
    }

    private Future<Outcome> answer(Command command, Supplier<Future<Outcome>> run) {
        Map<String, Value> before = device.lastKnown(command.order());
        Future<Outcome> outcome;
        try {
            outcome = run.get();
        } catch (Rejection rejection) {
            outcome = Future.succeededFuture(rejection.outcome());
        }
        return outcome.andThen(ended -> outlet.publish(new Result(command, ended.result(), before, clock.millis())));
    }

    private Future<Outcome> admit(Dispatch dispatch) {
        Command command = dispatch.command();
        Optional<Order.Write> stop = device.meta().description().stopIn(command.order());
        Task task = CommandValidator.plan(device, command.order(), command.origin(), stop.isPresent());
        Set<String> others = new HashSet<>(task.touches());
        stop.ifPresent(write -> others.removeAll(write.values().keySet()));
        Optional<String> refusal = attending != null && stop.isEmpty() && !others.isEmpty()
                ? Optional.of(attending + " is running; close the gate to end it")
                : holds.refusal(others, command);
        boolean late = clock.nanos() >= dispatch.deadline();
        if (stop.isEmpty()) {
            if (refusal.isPresent()) {
                throw new Rejection(Reason.PRECONDITION, refusal.get());
            }
            return late ? Future.succeededFuture(CommandQueue.expired()) : run(task, command, dispatch.deadline());
        }
        Task alone = CommandValidator.plan(device, stop.get(), command.origin(), true);
        Future<Outcome> outcome;
        if (others.isEmpty()) {
            outcome = runStop(task);
        } else if (!dispatch.repeat()
                && !late
                && refusal.isEmpty()
                && device.isOnline()
                && !device.identity().isInDoubt()) {
            outcome = runStop(orStopAlone(task, alone, false));
        } else {
            // Only the stop is exempt from the rules that would have refused this command.
            String cause = late ? "it had expired" : refusal.orElse("the device was offline");
            outcome = runStop(alone).map(ofStop -> dispatch.repeat() ? ofStop : partly(ofStop, cause));
        }
        safeguards.holds().stopAsked(device.id(), stop.get().values(), command.origin());
        return outcome;
    }

    private Future<Outcome> run(Task task, Command command, long deadline) {
        // Commissioning reaches a silent device, which cannot be asked for its number first.
        Task checked = device.isOnline() || device.identity().mismatch() != null
                ? device.identity().before(task)
                : task;
        Task.Attendance attendance = task.attendance();
        if (attendance == null) {
            return queue.add(device, checked, false, deadline, command.ticket());
        }
        AttendedRun run = new AttendedRun(device.id(), attendance, safeguards.pendingCloses());
        attending = attendance.purpose();
        return queue.add(device, run.noting(checked), false, deadline, command.ticket())
                .compose(outcome -> run.finish(
                        outcome,
                        () -> runStop(device.driver()
                                .write(device.meta().description().stopValues()))))
                .andThen(ended -> attending = null);
    }

    /** A stop follows the device's instrument to wherever that answers. */
    private Future<Outcome> runStop(Task stop) {
        Supplier<Future<Outcome>> here =
                () -> queue.add(device, device.identity().around(stop), true, 0);
        Optional<StrayInstruments.Place> known = placeElsewhere();
        if (known.isPresent()) {
            return known.get()
                    .runFor(device, stop)
                    .compose(outcome ->
                            outcome.status() == Outcome.Status.REJECTED ? here.get() : Future.succeededFuture(outcome));
        }
        return here.get()
                .compose(outcome -> placeElsewhere()
                        .filter(found -> !outcome.isApplied())
                        .map(found -> found.runFor(device, stop))
                        .orElseGet(() -> Future.succeededFuture(outcome)));
    }

    private Optional<StrayInstruments.Place> placeElsewhere() {
        return device.isOnline() && !device.identity().isInDoubt()
                ? Optional.empty()
                : safeguards.strays().placeOf(device.id());
    }

    /**
     * The rest of a command may need a read first, and the stop is tried even if that goes unanswered.
     *
     * @param evenIfRejected for a hold, which has nobody to send a better command
     */
    private static Task orStopAlone(Task whole, Task alone, boolean evenIfRejected) {
        return whole.withBody(channel -> whole.body().apply(channel).recover(failure -> {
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
