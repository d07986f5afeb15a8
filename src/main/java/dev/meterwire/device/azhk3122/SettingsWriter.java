package dev.meterwire.device.azhk3122;

import dev.meterwire.device.Channel;
import dev.meterwire.device.Writes;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.ModbusUnit;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Writes settings one by one, in the order of their registers, and reads each back before the next. */
record SettingsWriter(ModbusUnit unit, List<Setting> table) {
    /** Beyond this a message that named every setting would be too long to read. */
    private static final int NAMED_IN_MESSAGE = 8;

    Future<Outcome> write(Channel channel, Map<String, Value> values) {
        List<Supplier<Future<Outcome>>> steps = new ArrayList<>();
        for (Setting setting : table) {
            Value value = values.get(setting.name());
            if (value != null) {
                steps.add(() -> write(channel, setting, value));
            }
        }
        return Writes.inOrder(steps)
                .map(outcome -> outcome.isApplied() && steps.size() > NAMED_IN_MESSAGE
                        ? Outcome.applied("all " + steps.size() + " settings read back as written", outcome.values())
                        : outcome);
    }

    /** Function 10h is the only one that every setting takes. */
    private Future<Outcome> write(Channel channel, Setting setting, Value value) {
        byte[] bytes = setting.encode(value);
        // A float register holds the nearest 32-bit value, so that is what must come back.
        Map<String, Value> wanted = Map.of(setting.name(), setting.decode(bytes, setting.register()));
        return Writes.verified(
                        channel,
                        unit.writeRegisters(setting.register(), bytes),
                        () -> new SettingsRange(List.of(setting)).read(channel, unit),
                        readBack -> Writes.compare(wanted, readBack))
                .map(outcome -> outcome.reason() == Reason.REFUSED
                        ? Outcome.failed(Reason.REFUSED, setting.name() + ": " + outcome.message(), Map.of())
                        : outcome);
    }
}
