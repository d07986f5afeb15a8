package dev.meterwire.command;

import dev.meterwire.event.Command;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.Dispatch;
import dev.meterwire.event.Event;
import dev.meterwire.event.LineStatus;
import dev.meterwire.event.Order;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Result;
import dev.meterwire.event.Typed;
import dev.meterwire.runtime.Alarm;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Site;
import dev.meterwire.runtime.TokenBucket;
import dev.meterwire.runtime.Words;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Takes every command in. It turns away what is stale or what no line should see, answers repeats, writes the rest to the store, and
 * only then passes it to its line, so that a crash can never hide a write.
 */
final class CommandDispatcher {
    /** Commands a second, beyond which actions are refused. Values are not: the line keeps only the newest. */
    static final int RATE = 100;

    static final int BURST = 500;

    /** A disk that stalls delays a command by no more than this. */
    private static final Duration JOURNAL_PATIENCE = Duration.ofMillis(250);

    private static final int JOURNAL_CAPACITY = 256;

    private final Site site;
    private final Clock clock;
    private final Consumer<Event> events;
    private final Function<Command, Future<Void>> journal;
    private final TokenBucket rate;
    private final DeduplicationCache repeats = new DeduplicationCache();
    private final Map<Long, Promise<DeduplicationCache.Answer>> running = new HashMap<>();
    /** Commands that are being written to the store, in the order of arrival. */
    private final Deque<Dispatch> journaling = new ArrayDeque<>();

    private final Alarm patience;
    private final WaitingStops waitingStops;

    /** @param journal completes on the clock's thread */
    CommandDispatcher(Site site, Clock clock, Consumer<Event> events, Function<Command, Future<Void>> journal) {
        this.site = site;
        this.clock = clock;
        this.events = events;
        this.journal = journal;
        this.rate = new TokenBucket(RATE, BURST, clock);
        this.patience = new Alarm(clock, this::releaseAll);
        this.waitingStops = new WaitingStops(clock, this::sendToLine, this::rejectAsStopped);
    }

    /** Takes in a result from before a restart, so that a repeat of its command is still known. */
    void recall(Result result) {
        long age = Math.max(0, clock.millis() - result.ts());
        Command command = result.command();
        if (age < DeduplicationCache.WINDOW.toMillis()
                && !command.retained()
                && command.origin().isExternal()) {
            repeats.remember(
                    command, clock.nanos() - Duration.ofMillis(age).toNanos(), Future.succeededFuture(brief(result)));
        }
    }

    /** Reports a command that a restart cut short. It is never run again. */
    void interrupted(Command command) {
        Outcome outcome = Outcome.unknown(Reason.INTERRUPTED, "the agent stopped while it ran; it is not run again");
        Result result = new Result(command, outcome, clock.millis());
        recall(result);
        events.accept(result);
    }

    void receive(Command command) {
        boolean withinRate = rate.take(1) == 1;
        Optional<DeviceMeta> device = site.device(command.device()).map(Site.DeviceView::meta);
        if (command.retained()) {
            reject(
                    command,
                    Reason.RETAINED,
                    "the broker replayed this from its store; publish commands without the retain flag");
        } else if (device.isEmpty()) {
            List<String> known =
                    site.devices().stream().map(view -> view.meta().device()).toList();
            reject(
                    command,
                    Reason.UNKNOWN_DEVICE,
                    "there is no device " + Typed.quote(command.device()) + Words.suggestion(command.device(), known));
        } else if (command.order() instanceof Order.Unreadable unreadable) {
            reject(command, unreadable.reason(), unreadable.message());
        } else {
            admit(command, device.get(), withinRate);
        }
    }

    void completed(Result result) {
        Promise<DeduplicationCache.Answer> first =
                running.remove(result.command().ticket());
        if (first != null) {
            first.complete(brief(result));
        }
    }

    private void admit(Command command, DeviceMeta device, boolean withinRate) {
        boolean stop = device.description().stopIn(command.order()).isPresent();
        Optional<Future<DeduplicationCache.Answer>> first = repeats.find(command, clock.nanos());
        if (first.isPresent() && !stop) {
            if (first.get().isComplete() || withinRate) {
                first.get().onSuccess(result -> events.accept(new Result(command, result.outcome(), result.ts())));
            } else {
                reject(command, Reason.BUSY, "this command is running already, and repeats of it come too fast");
            }
        } else if (!withinRate && command.order() instanceof Order.Run) {
            reject(command, Reason.BUSY, "more than " + RATE + " commands a second are arriving");
        } else {
            passIfFresh(command, device.line(), stop, first.isPresent());
        }
    }

    /** The sender's time is turned into monotonic time once, so that a later step of the clock changes nothing. */
    private void passIfFresh(Command command, String line, boolean stop, boolean repeat) {
        long deadline = clock.nanos();
        try {
            deadline += FreshnessCheck.lifeLeft(command, clock.millis()).toNanos();
        } catch (Rejection stale) {
            // A stop goes on, with a deadline that has passed: its line then writes the stop alone.
            if (!stop) {
                events.accept(new Result(command, stale.outcome(), clock.millis()));
                return;
            }
        }
        if (!repeat && command.id() != null) {
            Promise<DeduplicationCache.Answer> result = Promise.promise();
            running.put(command.ticket(), result);
            repeats.remember(command, clock.nanos(), result.future());
        }
        pass(new Dispatch(line, command, deadline, repeat), stop);
    }

    private void pass(Dispatch dispatch, boolean stop) {
        journaling.add(dispatch);
        Future<Void> written = journal.apply(dispatch.command());
        if (stop || journaling.size() > JOURNAL_CAPACITY) {
            // A stop waits for no disk. Those before it go too, or they would come after it and undo it.
            releaseAll();
            return;
        }
        if (journaling.size() == 1) {
            patience.after(JOURNAL_PATIENCE);
        }
        // Commands must work on a broken disk too, so a failure releases it as well.
        written.onComplete(done -> releaseThrough(dispatch));
    }

    private void releaseThrough(Dispatch last) {
        while (journaling.contains(last)) {
            release(journaling.remove());
        }
        if (journaling.isEmpty()) {
            patience.cancel();
        }
    }

    private void releaseAll() {
        if (!journaling.isEmpty()) {
            releaseThrough(journaling.getLast());
        }
    }

    private void release(Dispatch dispatch) {
        // A stop that has waited goes first, so that the order of arrival holds.
        waitingStops.retry();
        if (sendToLine(dispatch)) {
            return;
        }
        Command command = dispatch.command();
        if (site.device(command.device())
                .flatMap(device -> device.meta().description().stopIn(command.order()))
                .isPresent()) {
            waitingStops.add(dispatch);
        } else {
            rejectAsStopped(dispatch);
        }
    }

    /** False if its line is stopped. A reload may have moved the device to another line meanwhile. */
    private boolean sendToLine(Dispatch dispatch) {
        String line = site.device(dispatch.command().device())
                .map(device -> device.meta().line())
                .orElse(dispatch.line());
        boolean isRunning = site.line(line)
                .filter(status -> status.state() != LineStatus.State.STOPPED)
                .isPresent();
        if (isRunning) {
            events.accept(new Dispatch(line, dispatch.command(), dispatch.deadline(), dispatch.repeat()));
        }
        return isRunning;
    }

    private void rejectAsStopped(Dispatch dispatch) {
        reject(dispatch.command(), Reason.OFFLINE, "its line is stopped");
    }

    private void reject(Command command, Reason reason, String message) {
        events.accept(new Result(command, Outcome.rejected(reason, message), clock.millis()));
    }

    private static DeduplicationCache.Answer brief(Result result) {
        return new DeduplicationCache.Answer(result.outcome(), result.ts());
    }
}
