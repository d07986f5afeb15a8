package dev.meterwire.event;

import java.time.LocalDateTime;
import java.util.Map;

/**
 * One record of an instrument's own archive.
 *
 * @param kind which archive: {@code hourly}, {@code daily} or {@code totals}
 * @param period the date that addresses the record on the instrument's clock
 * @param ts that moment in the device's time zone, in epoch milliseconds
 * @param position the driver's note of how far collection has come, stored together with the record; empty to leave
 *     the stored one as it is
 */
public record ArchiveRecord(
        String device, String kind, LocalDateTime period, long ts, Map<String, Value> values, String position)
        implements DeviceEvent, Durable {
    public ArchiveRecord {
        values = OrderedMaps.copyOf(values);
    }

    public ArchiveRecord withoutPosition() {
        return new ArchiveRecord(device, kind, period, ts, values, "");
    }
}
