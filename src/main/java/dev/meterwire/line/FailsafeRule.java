package dev.meterwire.line;

import dev.meterwire.event.Keyword;
import dev.meterwire.event.Value;
import java.time.Duration;
import java.util.Map;

/**
 * What to set when nobody supervises the device.
 *
 * @param after for how long, in all, supervision must have been missing
 */
public record FailsafeRule(Duration after, Map<String, Value> values, boolean onShutdown, Watch watch) {
    /** What counts as supervision. */
    public enum Watch implements Keyword {
        /** A connected broker that may command. */
        BROKER,
        /** A control program's heartbeats, or a platform that is online. */
        HEARTBEAT
    }

    public FailsafeRule(Duration after, Map<String, Value> values, boolean onShutdown) {
        this(after, values, onShutdown, Watch.BROKER);
    }
}
