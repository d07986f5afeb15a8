package dev.meterwire.store;

import java.nio.file.Path;
import java.time.Duration;

/**
 * Where the store is, and how much it keeps.
 *
 * @param limit in bytes
 * @param sync how often the log is forced to the disk; zero for at every commit
 * @param archiveRetention how long archive records stay after every broker has them
 */
public record StoreConfig(Path folder, long limit, Duration sync, Duration archiveRetention, HistoryConfig history) {
    public static final long DEFAULT_LIMIT = 1_000_000_000;
    public static final long SMALLEST_LIMIT = 64_000;
    public static final Duration DEFAULT_SYNC = Duration.ofSeconds(5);
    public static final Duration DEFAULT_ARCHIVE_RETENTION = Duration.ofDays(366);

    /** With the default history. */
    public StoreConfig(Path folder, long limit, Duration sync, Duration archiveRetention) {
        this(folder, limit, sync, archiveRetention, HistoryConfig.DEFAULT);
    }

    /** The size at which a file of the journal is emptied into the database. */
    int journalBytes() {
        return (int) Math.max(8_000, Math.min(1_000_000, limit / 16));
    }

    /** The size at which the write-ahead log is folded into the database. */
    int logBytes() {
        return (int) Math.max(32_000, Math.min(1_000_000, limit / 8));
    }

    public static StoreConfig in(Path folder) {
        return new StoreConfig(folder, DEFAULT_LIMIT, DEFAULT_SYNC, DEFAULT_ARCHIVE_RETENTION);
    }
}
