package dev.meterwire.event;

import java.util.Map;

/**
 * What one poll measured.
 *
 * @param seq rises by one for each of the device's readings, across restarts
 * @param ts when the reply arrived, in epoch milliseconds
 */
public record Reading(String device, long seq, long ts, Map<String, Value> values) implements DeviceEvent, Durable {
    public Reading {
        values = OrderedMaps.copyOf(values);
    }
}
