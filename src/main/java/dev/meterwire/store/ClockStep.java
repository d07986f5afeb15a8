package dev.meterwire.store;

import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.Durable;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Result;
import dev.meterwire.runtime.WallClock;

/** The wall clock jumped: at one moment it read {@code before}, and then {@code after}. Both are epoch milliseconds. */
record ClockStep(long before, long after) {
    long size() {
        return after - before;
    }

    /** Whether the new time is the one to believe. It is not when a clock that was set has lost its time. */
    boolean corrects() {
        return WallClock.isSet(after) || !WallClock.isSet(before);
    }

    /** The new date of something that was dated before the step. Setting the clock changes no date that was right. */
    long redate(long ts) {
        return corrects() && WallClock.isSet(ts) == WallClock.isSet(before) ? ts + size() : ts;
    }

    /** An archive record is dated by its instrument's clock, and so stays as it is. */
    static Durable dated(Durable event, long ts) {
        if (ts == event.ts()) {
            return event;
        } else if (event instanceof Reading reading) {
            return new Reading(reading.device(), reading.seq(), ts, reading.values());
        } else if (event instanceof Result result) {
            return new Result(result.command(), result.outcome(), result.before(), ts);
        } else if (event instanceof AlarmStatus alarm) {
            return new AlarmStatus(
                    alarm.id(),
                    alarm.state(),
                    alarm.severity(),
                    alarm.device(),
                    alarm.point(),
                    alarm.message(),
                    alarm.cause(),
                    alarm.value(),
                    alarm.unacknowledged(),
                    ts);
        }
        return event;
    }
}
