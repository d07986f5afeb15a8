package dev.meterwire.event;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The state of the durable store.
 *
 * @param bytes in use
 * @param dropped records lost to the limit, a full disk or damage, in this store's lifetime
 * @param fault what is wrong, if anything is
 * @param backlogs by broker id
 */
public record StoreStatus(
        long bytes, long limit, long dropped, @Nullable String fault, Map<String, Backlog> backlogs)
        implements AgentEvent {

    /**
     * What a broker has yet to acknowledge.
     *
     * @param oldestTs of the oldest such reading; 0 if there is none
     */
    public record Backlog(long records, long oldestTs) {}

    public StoreStatus {
        backlogs = OrderedMaps.copyOf(backlogs);
    }
}
