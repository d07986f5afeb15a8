package dev.meterwire.event;

import java.util.Map;

/**
 * A poll that the device's {@code report} rule kept from becoming a {@link Reading}. Summaries and alarms need every
 * poll; brokers never see these.
 *
 * @param ts when the reply arrived, in epoch milliseconds
 */
public record HeldBackPoll(String device, long ts, Map<String, Value> values) implements Event {
    public HeldBackPoll {
        values = OrderedMaps.copyOf(values);
    }
}
