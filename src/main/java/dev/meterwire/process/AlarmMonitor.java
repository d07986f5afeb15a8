package dev.meterwire.process;

import dev.meterwire.event.AlarmRemoved;
import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.Alarm;
import dev.meterwire.runtime.Notes;
import dev.meterwire.runtime.Words;
import dev.meterwire.safety.Hold;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides one alarm's state from every poll of its device, and holds an interlock's values while it is active. */
final class AlarmMonitor {
    private static final Logger LOG = LoggerFactory.getLogger(AlarmMonitor.class);

    /** After the agent or the device's line has started, no reading for this long is no fault yet. */
    static final Duration FIRST_READING = Duration.ofSeconds(10);

    private static final String RAISED = "raised";
    private static final String UNACKNOWLEDGED = "unacknowledged";

    private final AlarmConfig config;
    private final ProcessContext agent;
    private final Notes notes;
    private final Origin origin;
    private final Runnable changed;
    private final Alarm delay;
    private final Alarm firstReading;
    private @Nullable AlarmStatus status;
    private @Nullable Value value;
    private String cause = "no reading has come yet";
    private boolean awaitingReading;
    /** Whether the last poll showed that all is well. */
    private boolean well;
    /** Whether the condition holds, for however short a time. */
    private boolean met;
    /** Whether it has lasted for its delay. */
    private boolean raised;
    /** Whether the last value met it, so that the hysteresis applies. */
    private boolean exceeded;

    private boolean unacknowledged;

    AlarmMonitor(AlarmConfig config, ProcessContext agent, Runnable changed) {
        this.config = config;
        this.agent = agent;
        this.notes = agent.notes().under("alarm/");
        this.origin = Origin.of(Origin.Kind.ALARM, config.id());
        this.changed = changed;
        this.delay = new Alarm(agent.clock(), this::raise);
        this.firstReading = new Alarm(agent.clock(), () -> {
            awaitingReading = false;
            fault("no reading has come from " + config.device() + " within " + Words.duration(FIRST_READING), null);
        });
    }

    AlarmConfig config() {
        return config;
    }

    AlarmStatus.State state() {
        return status == null ? AlarmStatus.State.UNKNOWN : status.state();
    }

    /** An interlock or a latched alarm that was active goes on being so, until a reading says otherwise. */
    void start() {
        String noted = notes.get(config.id()).orElse("");
        raised = noted.contains(RAISED) && (config.isInterlock() || config.latch());
        met = raised;
        exceeded = raised;
        unacknowledged = noted.contains(UNACKNOWLEDGED) && config.latch();
        cause = raised || unacknowledged ? "it was active before the restart" : cause;
        awaitReading();
        publish();
    }

    /** The device's line restarts. Restarts in a row do not add to the time allowed. */
    void awaitReading() {
        if (!awaitingReading) {
            awaitingReading = true;
            firstReading.after(FIRST_READING);
        }
    }

    void polled(Map<String, Value> values) {
        String point = config.condition().point();
        if (point != null && !values.containsKey(point)) {
            // The point has a slower poll of its own.
            return;
        }
        awaitingReading = false;
        firstReading.cancel();
        Value now = values.get(point == null ? "" : point);
        if (point == null || now == null) {
            judge(false, config.device() + " is online", null);
        } else if (MixerConfig.isNothingToMeasure(now, values)) {
            exceeded = false;
            judge(false, "nothing is being mixed", now);
        } else if (now.quality() != Quality.GOOD) {
            fault(point + " is not measured: " + now.quality().keyword(), now);
        } else {
            exceeded = config.condition() instanceof AlarmConfig.Outside bounds
                    ? bounds.isMet(now.number().orElseThrow(), raised && exceeded)
                    : config.condition().equals(new AlarmConfig.Equal(point, now));
            judge(exceeded, point + " is " + now.display(), now);
        }
    }

    void wentOffline(String reason) {
        if (!awaitingReading) {
            fault(config.device() + " is offline: " + reason, null);
        }
    }

    /** Says whether there was anything to acknowledge. The alarm stays active while its condition lasts. */
    boolean acknowledge() {
        boolean waited = unacknowledged;
        unacknowledged = false;
        publish();
        return waited;
    }

    /** Stops watching. What it holds stays held. */
    void stop() {
        delay.cancel();
        firstReading.cancel();
    }

    /** @param successor the same alarm in the new configuration; null if there is none */
    void retire(@Nullable AlarmConfig successor) {
        stop();
        config.holds().keySet().stream()
                .filter(device -> successor == null || !successor.holds().containsKey(device))
                .forEach(device -> agent.holds().release(device, origin));
        if (successor == null) {
            notes.remove(config.id());
            agent.events().accept(new AlarmRemoved(config.id()));
        }
    }

    private void fault(String why, @Nullable Value shown) {
        if (config.tripsOnFault() || config.condition() instanceof AlarmConfig.Offline) {
            judge(true, why, shown);
            return;
        }
        // Only a reading may end an interlock.
        raised &= config.isInterlock();
        met = raised;
        well = false;
        cause = why;
        value = shown;
        delay.cancel();
        publish();
    }

    private void judge(boolean holds, String why, @Nullable Value shown) {
        cause = why;
        value = shown;
        boolean began = holds && !met;
        met = holds;
        if (!holds) {
            delay.cancel();
            raised = false;
            well = true;
            publish();
        } else if (began && config.delay().isZero()) {
            raise();
        } else if (began) {
            delay.after(config.delay());
        }
    }

    private void raise() {
        raised = true;
        well = false;
        unacknowledged = config.latch();
        publish();
    }

    private void publish() {
        AlarmStatus.State state = raised || unacknowledged
                ? AlarmStatus.State.ACTIVE
                : well ? AlarmStatus.State.CLEAR : AlarmStatus.State.UNKNOWN;
        boolean changedState = status == null || status.state() != state;
        if (changedState) {
            // Before anything else, since an interlock's write must not wait.
            hold(state == AlarmStatus.State.ACTIVE);
            log(state);
        }
        remember();
        if (status == null || changedState || status.unacknowledged() != unacknowledged) {
            status = new AlarmStatus(
                    config.id(),
                    state,
                    config.severity(),
                    config.device(),
                    config.condition().point(),
                    config.message(),
                    cause,
                    value,
                    unacknowledged,
                    agent.clock().millis());
            agent.events().accept(status);
            changed.run();
        }
    }

    private void hold(boolean active) {
        String refusal = "the alarm " + config.id() + " holds this while it is active: " + config.message();
        config.holds().forEach((device, values) -> {
            if (active) {
                agent.holds().engage(new Hold(device, origin, values, refusal));
            } else {
                agent.holds().release(device, origin);
            }
        });
    }

    private void remember() {
        boolean outlivesRestart = config.isInterlock() || config.latch();
        if (outlivesRestart) {
            String note = ((raised ? RAISED : "") + " " + (unacknowledged ? UNACKNOWLEDGED : "")).strip();
            if (!note.equals(notes.get(config.id()).orElse(""))) {
                notes.putSoon(config.id(), note);
            }
        }
    }

    private void log(AlarmStatus.State state) {
        if (state == AlarmStatus.State.ACTIVE) {
            LOG.warn("alarm {}: active, {}: {}", config.id(), config.message(), cause);
        } else if (state() == AlarmStatus.State.ACTIVE) {
            LOG.info("alarm {}: {}: {}", config.id(), state.keyword(), cause);
        }
    }
}
