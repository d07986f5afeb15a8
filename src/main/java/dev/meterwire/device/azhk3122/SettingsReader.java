package dev.meterwire.device.azhk3122;

import dev.meterwire.device.Channel;
import dev.meterwire.device.Chore;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.device.Reads;
import dev.meterwire.device.Writes;
import dev.meterwire.event.Action;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Snapshot;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.ModbusUnit;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads all the settings and publishes them together. As a chore it reads one range a step, so that polls go on. */
final class SettingsReader implements Chore {
    static final Action ACTION = Action.of("read_settings", Action.Effect.READS, "Read every setting");

    private static final int NO_SUCH_REGISTER = 2;

    private final ModbusUnit unit;
    private List<SettingsRange> ranges = List.of();
    private Map<String, Value> gathered = new LinkedHashMap<>();
    private int next;

    SettingsReader(ModbusUnit unit) {
        this.unit = unit;
    }

    /** Forgets what it has gathered, which may no longer be true. */
    void startOver(List<SettingsRange> toRead) {
        ranges = toRead;
        gathered = new LinkedHashMap<>();
        next = 0;
    }

    @Override
    public Future<Duration> run(Channel channel) {
        return read(channel, ranges.get(next)).map(values -> {
            gathered.putAll(values);
            if (++next < ranges.size()) {
                return Duration.ZERO;
            }
            channel.publish(Snapshot.Kind.SETTINGS, gathered);
            startOver(ranges);
            return DONE;
        });
    }

    Future<Outcome> readAll(Channel channel) {
        return Reads.each(ranges, range -> Writes.insist(() -> read(channel, range)))
                .map(values -> {
                    channel.publish(Snapshot.Kind.SETTINGS, values);
                    return Outcome.applied("read " + values.size() + " settings", values);
                });
    }

    /** Firmware that lacks some registers must not hide all the others. */
    private Future<Map<String, Value>> read(Channel channel, SettingsRange range) {
        return range.read(channel, unit)
                .recover(failure -> ExchangeException.isRefusal(failure, NO_SUCH_REGISTER)
                        ? Future.succeededFuture(Reads.faults(
                                range.settings().stream().map(Setting::point).toList(), Quality.INVALID))
                        : Future.failedFuture(failure));
    }
}
