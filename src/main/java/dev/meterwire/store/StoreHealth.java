package dev.meterwire.store;

import dev.meterwire.event.StoreStatus;
import dev.meterwire.runtime.FaultLog;
import dev.meterwire.runtime.Words;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What is wrong with the store and what it has lost, for the log and for its status. Safe from any thread. */
final class StoreHealth {
    private static final Logger LOG = LoggerFactory.getLogger(Store.class);

    /** The parts that can fail apart. */
    enum Part {
        JOURNAL,
        DATABASE
    }

    private final StoreMetadata metadata;
    private final FaultLog log = new FaultLog(LOG, "store", System::nanoTime);
    private final Map<Part, String> faults = new EnumMap<>(Part.class);
    private boolean diskFull;
    private @Nullable String damage;

    StoreHealth(StoreMetadata metadata) {
        this.metadata = metadata;
    }

    synchronized void failed(Part part, Exception failure) {
        String fault = "it cannot be written: " + Words.cause(failure);
        faults.put(part, fault);
        log.fault(fault);
    }

    synchronized void works(Part part) {
        if (faults.remove(part) != null && faults.isEmpty()) {
            log.recovered("it can be written again");
        }
    }

    synchronized void diskFull(boolean full) {
        diskFull = full;
        if (full) {
            log.fault("the disk is full; the store cannot grow");
        } else {
            log.recovered("the disk has room again");
        }
    }

    synchronized void setAside(Path aside, String cause) {
        damage = "a damaged store was set aside in " + aside.getFileName();
        LOG.error(
                "THE STORE IS DAMAGED ({}). It was moved to {}, with whatever it held undelivered, and a new one was started",
                cause,
                aside);
    }

    synchronized void lose(long count, String cause) {
        if (count > 0) {
            metadata.add(StoreMetadata.DROPPED, count);
            log.fault(
                    cause,
                    cause + ": undelivered records were dropped, " + metadata.number(StoreMetadata.DROPPED)
                            + " in all");
        }
    }

    synchronized StoreStatus status(long bytes, long limit, Map<String, StoreStatus.Backlog> backlogs) {
        String fault = faults.values().stream().findFirst().orElse(diskFull ? "the disk is full" : damage);
        return new StoreStatus(bytes, limit, metadata.number(StoreMetadata.DROPPED), fault, backlogs);
    }
}
