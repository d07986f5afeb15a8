package dev.meterwire.event;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How a command ended.
 *
 * @param message for a person
 * @param values as the instrument read them back
 */
public record Outcome(Status status, @Nullable Reason reason, String message, Map<String, Value> values) {
    public enum Status implements Keyword {
        /** Written, and read back equal. */
        APPLIED,
        /** Nothing was written, and nothing will be. */
        REJECTED,
        /** A newer command took its place. */
        SUPERSEDED,
        /** The instrument refused, or reads back something else. */
        FAILED,
        /** Sent, but the instrument could not be asked afterwards. */
        UNKNOWN,
        /** Written and acknowledged, to a register that cannot be read back. */
        ACKNOWLEDGED
    }

    public Outcome {
        values = OrderedMaps.copyOf(values);
    }

    public static Outcome applied(String message, Map<String, Value> values) {
        return new Outcome(Status.APPLIED, null, message, values);
    }

    public static Outcome acknowledged(String message, Map<String, Value> values) {
        return new Outcome(Status.ACKNOWLEDGED, null, message, values);
    }

    public static Outcome rejected(Reason reason, String message) {
        return new Outcome(Status.REJECTED, reason, message, Map.of());
    }

    public static Outcome superseded(String message) {
        return new Outcome(Status.SUPERSEDED, null, message, Map.of());
    }

    public static Outcome failed(Reason reason, String message, Map<String, Value> values) {
        return new Outcome(Status.FAILED, reason, message, values);
    }

    public static Outcome unknown(Reason reason, String message) {
        return new Outcome(Status.UNKNOWN, reason, message, Map.of());
    }

    public boolean isApplied() {
        return status == Status.APPLIED;
    }

    /** Applied, or acknowledged where nothing can be read back. */
    public boolean isSuccess() {
        return status == Status.APPLIED || status == Status.ACKNOWLEDGED;
    }

    public Outcome withValues(Map<String, Value> readBack) {
        return new Outcome(status, reason, message, readBack);
    }

    /** Status and reason, such as "rejected/offline". */
    public String verdict() {
        return reason == null ? status.keyword() : status.keyword() + "/" + reason.keyword();
    }
}
