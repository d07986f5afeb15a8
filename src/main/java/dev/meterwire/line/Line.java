package dev.meterwire.line;

import dev.meterwire.device.Chore;
import dev.meterwire.event.BrokerStatus;
import dev.meterwire.event.Cancel;
import dev.meterwire.event.Checkpoint;
import dev.meterwire.event.Dispatch;
import dev.meterwire.line.link.Link;
import dev.meterwire.line.link.PortName;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.runtime.Alarm;
import dev.meterwire.runtime.Clock;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;

/**
 * Runs one line: a port with its devices. Whenever the wire is about to be clear, it decides whose exchange is next: gate closes,
 * then commands, then polls, with background work in the spare time. It has no thread or clock of its own, so it also runs in virtual time.
 */
public final class Line {
    /**
     * The turn is decided this long before the silence ends. An event loop's timer can be a millisecond late, and the
     * link waits out the rest exactly.
     */
    private static final long LEAD = Duration.ofMillis(2).toNanos();

    /** After this many exchanges for commands, a poll that is due has its turn. */
    private static final int COMMAND_EXCHANGES_IN_A_ROW = 4;

    /** In an endless flood of gate closes, the last few of this many exchanges go to polls and other devices' commands. */
    private static final int ROUND_OF_STOPS = 36;

    /** What chores earn for each moment of polling on a line with no spare time: three eighths of it in all. */
    private static final double CHORE_EARNINGS = 0.6;

    /** Three quarters in all where a modem calls in: a call may be short, and the archive must get on in each. */
    private static final double CHORE_EARNINGS_IN_A_CALL = 3;

    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(3);

    /** More for each gate that is still to be closed; a dead controller takes most of it. */
    private static final Duration TIMEOUT_PER_STOP = Duration.ofSeconds(1);

    private final LineConfig config;
    private final Clock clock;
    private final Safeguards safeguards;
    private final Map<String, Device> devices = new LinkedHashMap<>();
    private final ExchangeRunner exchanges;
    private final PollScheduler polls;
    private final BackgroundScheduler background;
    private final CommandQueue commands;
    private final CommandHandler commandHandler;
    private final Alarm alarm;
    private boolean deciding;
    private boolean undecided;
    private boolean stopping;
    private boolean closed;
    /** Whether a poll and background work both wanted the present turn. */
    private boolean pollsCompete;
    /** The line time, in nanoseconds, that background work may take ahead of due polls. */
    private long choreCredit;

    private int commandExchanges;
    private int exchangesInRound;
    private long pollsFinished;

    /** A line on its own, whose failsafes begin and end with it. */
    public Line(LineConfig config, Link link, Clock clock, Outlet outlet, Function<String, Checkpoint> checkpoints) {
        this(config, link, clock, outlet, checkpoints, Safeguards.of(config, clock));
    }

    public Line(
            LineConfig config,
            Link link,
            Clock clock,
            Outlet outlet,
            Function<String, Checkpoint> checkpoints,
            Safeguards safeguards) {
        this(config, link, clock, outlet, checkpoints, safeguards, new LateReplies(config.id(), clock::nanos));
    }

    /** @param late those of its port, which an earlier line on that port may have left */
    Line(
            LineConfig config,
            Link link,
            Clock clock,
            Outlet outlet,
            Function<String, Checkpoint> checkpoints,
            Safeguards safeguards,
            LateReplies late) {
        this.safeguards = safeguards;
        this.config = config;
        this.clock = clock;
        for (DeviceConfig device : config.devices()) {
            devices.put(
                    device.id(),
                    new Device(device, config.id(), checkpoints.apply(device.id()), safeguards, clock, outlet));
        }
        Callbacks callbacks = new Callbacks();
        this.exchanges = new ExchangeRunner(config, link, clock, outlet, late, callbacks);
        this.background = new BackgroundScheduler(callbacks);
        this.polls = new PollScheduler(devices.values(), callbacks, background::cameOnline);
        this.commands = new CommandQueue(callbacks);
        this.commandHandler = new CommandHandler(devices.values(), commands, polls, safeguards, clock, outlet);
        this.alarm = new Alarm(clock, this::decide);
    }

    public void start() {
        devices.values().forEach(Device::announce);
        exchanges.port().start();
        commandHandler.start();
    }

    public void submit(Dispatch dispatch) {
        commandHandler.submit(dispatch);
    }

    public void cancel(Cancel cancel) {
        commands.cancel(cancel.ticket());
    }

    public void brokerChanged(BrokerStatus status) {
        safeguards.hear(status);
    }

    /**
     * Lets running writes and stops end, gives every other command its result, and closes the port.
     *
     * @param shutdown true if the agent ends, so that the failsafes that ask for it are applied
     */
    public Future<Void> stop(boolean shutdown) {
        stopping = true;
        exchanges.port().announceStop();
        Promise<Void> quiet = Promise.promise();
        // Through a timer, so that the wire has finished with the last exchange before it is closed.
        commandHandler.stop(shutdown).onComplete(done -> clock.after(Duration.ZERO, quiet::tryComplete));
        Disposable timeout =
                clock.after(STOP_TIMEOUT.plus(TIMEOUT_PER_STOP.multipliedBy(commands.stops())), quiet::tryComplete);
        return quiet.future().compose(done -> {
            timeout.dispose();
            closed = true;
            alarm.cancel();
            commandHandler.close();
            devices.values()
                    .forEach(device -> device.goOffline(shutdown ? "the agent was stopped" : "its line was stopped"));
            return exchanges.close();
        });
    }

    private void decide() {
        undecided = true;
        if (deciding || closed) {
            return;
        }
        deciding = true;
        try {
            // Again if a job woke another meanwhile, or if its exchange failed at once on a closed port.
            while (undecided && !exchanges.isBusy()) {
                undecided = false;
                takeTurn(clock.nanos());
            }
        } finally {
            deciding = false;
        }
    }

    private void takeTurn(long now) {
        if (exchanges.clearAt() - now > LEAD) {
            alarm.at(exchanges.clearAt() - LEAD);
            return;
        }
        DeviceJob job = next(now);
        if (job != null) {
            exchanges.send(job);
            alarm.cancel();
            undecided = true;
            return;
        }
        long wakeAt = Math.min(exchanges.nextRelease(now), Math.min(polls.nextDue(now), background.nextDue(now)));
        if (wakeAt != Long.MAX_VALUE) {
            alarm.at(wakeAt);
        }
    }

    private @Nullable DeviceJob next(long now) {
        pollsCompete = false;
        if (polls.finished() != pollsFinished) {
            pollsFinished = polls.finished();
            commandExchanges = 0;
        }
        boolean stopsGiveWay = !stopping && exchangesInRound >= ROUND_OF_STOPS - COMMAND_EXCHANGES_IN_A_ROW;
        DeviceJob job = stopsGiveWay ? null : commands.next(now, true);
        if (job == null && commandExchanges >= COMMAND_EXCHANGES_IN_A_ROW && !stopping) {
            job = polls.next(now);
        }
        if (job == null && stopsGiveWay) {
            job = commands.nextBesideStops(now);
        }
        if (job == null) {
            job = commands.next(now, false);
        }
        return job != null || stopping ? job : pollOrChore(now);
    }

    private @Nullable DeviceJob pollOrChore(long now) {
        DeviceJob poll = polls.next(now);
        if (!background.isWanted(now)) {
            choreCredit = Math.min(choreCredit, 0);
            return poll;
        }
        pollsCompete = poll != null;
        DeviceJob chore = poll == null || choreCredit > 0 ? background.next(now) : null;
        return chore != null ? chore : poll;
    }

    private boolean isCalledIn() {
        return config.port() instanceof PortName.Listen;
    }

    private final class Callbacks implements JobContext, ExchangeRunner.Listener {
        @Override
        public Clock clock() {
            return clock;
        }

        @Override
        public SerialFormat formatOf(Device device) {
            return config.formatOf(device.config());
        }

        @Override
        public boolean canRetune() {
            return exchanges.port().canRetune();
        }

        @Override
        public boolean holdsBack(DeviceJob job, long now) {
            return exchanges.holdsBack(job, now);
        }

        @Override
        public boolean needsResync(DeviceJob job) {
            return exchanges.needsResync(job);
        }

        @Override
        public boolean hasSeenLateReply() {
            return exchanges.hasSeenLateReply();
        }

        @Override
        public void wake() {
            decide();
        }

        @Override
        public void wake(Device device, Chore chore) {
            background.wake(device, chore);
            decide();
        }

        @Override
        public void exchanged(DeviceJob job, long lineNanos) {
            exchangesInRound = commands.stops() == 0 ? 0 : (exchangesInRound + 1) % ROUND_OF_STOPS;
            if (job.kind() == DeviceJob.Kind.COMMAND) {
                commandExchanges++;
            } else if (pollsCompete) {
                double earnings = isCalledIn() ? CHORE_EARNINGS_IN_A_CALL : CHORE_EARNINGS;
                choreCredit += job.kind() == DeviceJob.Kind.CHORE ? -lineNanos : (long) (lineNanos * earnings);
            }
            decide();
        }

        @Override
        public void changed(boolean reopened) {
            if (reopened) {
                devices.values().forEach(device -> device.identity().portChanged());
                polls.portOpened(clock.nanos(), isCalledIn());
                background.portOpened(clock.nanos());
            } else if (isCalledIn() && exchanges.port().fault() != null) {
                polls.callEnded(clock.nanos());
            }
            decide();
        }
    }
}
