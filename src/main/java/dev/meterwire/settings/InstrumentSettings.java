package dev.meterwire.settings;

import dev.meterwire.control.Operator;
import dev.meterwire.event.Order;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.runtime.Words;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The settings of the instrument that an operator has reached. */
public final class InstrumentSettings {
    private static final String ACTION = "read_settings";

    /**
     * @param before how the instrument differed from the file
     * @param after how it differs now, by a new reading of all its settings
     */
    public record Restored(List<Difference> before, Outcome outcome, List<Difference> after) {}

    private final Operator operator;

    public InstrumentSettings(Operator operator) {
        this.operator = operator;
    }

    /** @throws Rejection if the device's model has none */
    public static void requireAny(DeviceConfig device) {
        if (device.blueprint().catalogue().action(ACTION).isEmpty()) {
            throw new Rejection(
                    Reason.UNKNOWN_POINT, device.id() + " has no settings apart from its readings; 'read' shows those");
        }
    }

    /** Asks the instrument itself: a setting may just have been changed at its panel. */
    public Map<String, Value> read() throws IOException, InterruptedException {
        operator.requireOnline();
        Outcome outcome = operator.ask(new Order.Run(ACTION, Map.of())).outcome();
        if (!outcome.isApplied()) {
            throw new IOException("the settings could not be read: " + outcome.message());
        }
        return outcome.values();
    }

    public List<Difference> compare(Map<String, Value> file) throws IOException, InterruptedException {
        Map<String, Value> actual = read();
        return Difference.between(operator.description(), actual, file);
    }

    /** Writes what differs as one command, so that all of it is checked before any of it is written. */
    public Restored restore(Map<String, Value> file) throws IOException, InterruptedException {
        List<Difference> before = compare(file);
        List<Difference> absent = only(Difference.Kind.ABSENT, before);
        if (!absent.isEmpty()) {
            String message = "this instrument lacks %d of the file's settings, such as %s; take them out of the file"
                    .formatted(absent.size(), absent.get(0).name());
            return new Restored(before, Outcome.rejected(Reason.UNKNOWN_POINT, message), before);
        }
        Map<String, Value> values = new LinkedHashMap<>();
        only(Difference.Kind.RESTORABLE, before).forEach(setting -> values.put(setting.name(), setting.wanted()));
        if (values.isEmpty()) {
            return new Restored(before, Outcome.applied("there was nothing to write", Map.of()), before);
        }
        Outcome written = operator.ask(new Order.Write(values)).outcome();
        return written.status() == Outcome.Status.REJECTED
                ? new Restored(before, written, before)
                : verify(file, before, written);
    }

    /** One setting can move another, so all are read again. */
    private Restored verify(Map<String, Value> file, List<Difference> before, Outcome written)
            throws InterruptedException {
        List<Difference> after;
        try {
            after = compare(file);
        } catch (IOException e) {
            String message = written.message() + "; then " + Words.cause(e);
            return new Restored(
                    before, written.isApplied() ? Outcome.unknown(Reason.TIMEOUT, message) : written, before);
        }
        int left = only(Difference.Kind.RESTORABLE, after).size();
        if (written.isApplied() && left > 0) {
            String message = "after the writes, " + left + " of the settings differ again; restore once more";
            return new Restored(before, Outcome.failed(Reason.NOT_APPLIED, message, written.values()), after);
        }
        return new Restored(before, written, after);
    }

    private static List<Difference> only(Difference.Kind kind, List<Difference> differences) {
        return differences.stream()
                .filter(difference -> difference.kind() == kind)
                .toList();
    }
}
