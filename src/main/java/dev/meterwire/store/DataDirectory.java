package dev.meterwire.store;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The store's files. While it is open, no other agent can have the folder. */
final class DataDirectory implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(DataDirectory.class);
    static final String DATABASE = "store.db";

    /** Closing any channel of a file drops this process's lock on it, so a second attempt must not get that far. */
    private static final Set<Path> OPEN_HERE = ConcurrentHashMap.newKeySet();

    private final Path path;
    private final FileChannel lock;

    /** Deleting rows takes room too: this covers a whole write-ahead log and its checkpoint. */
    private final int reserveBytes;

    /** Where an attempt that failed began to move the files, so that each retry does not make another folder. */
    private @Nullable Path begunAside;

    private volatile boolean full;

    private DataDirectory(Path path, FileChannel lock, int logBytes) {
        this.reserveBytes = 3 * logBytes;
        this.path = path;
        this.lock = lock;
    }

    static DataDirectory lock(StoreConfig config) {
        Path wanted = config.folder();
        try {
            return lock(Files.createDirectories(wanted).toRealPath(), config, false);
        } catch (IOException e) {
            throw new StoreException(
                    "the data_dir " + wanted + " cannot be used: " + FolderFaults.ofWriting(wanted, e), e);
        }
    }

    /**
     * For a folder that may not be writable. A lock for reading still finds an agent that writes there, and keeps one out.
     *
     * @throws StoreException if another agent has the folder
     */
    static Optional<DataDirectory> lockAsFarAsPossible(StoreConfig config) {
        for (boolean shared : List.of(false, true)) {
            try {
                return Optional.of(lock(config.folder().toRealPath(), config, shared));
            } catch (IOException e) {
                LOG.debug("the data_dir cannot be locked", e);
            }
        }
        return Optional.empty();
    }

    private static DataDirectory lock(Path path, StoreConfig config, boolean shared) throws IOException {
        FileChannel lock = OPEN_HERE.add(path) ? tryLock(path, shared) : null;
        if (lock == null) {
            throw StoreException.refusal(
                    "another meterwire is using " + path + "; stop it, or give this one its own data_dir");
        }
        return new DataDirectory(path, lock, config.logBytes());
    }

    private static @Nullable FileChannel tryLock(Path path, boolean shared) throws IOException {
        boolean locked = false;
        try {
            Path file = path.resolve("lock");
            FileChannel channel = shared
                    ? FileChannel.open(file)
                    : FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            locked = channel.tryLock(0, Long.MAX_VALUE, shared) != null;
            if (!locked) {
                channel.close();
            }
            return locked ? channel : null;
        } finally {
            if (!locked) {
                OPEN_HERE.remove(path);
            }
        }
    }

    Path path() {
        return path;
    }

    Path database() {
        return path.resolve(DATABASE);
    }

    /** Forces the names of new files to the disk, where the system needs and allows that. */
    void syncEntries() {
        try (FileChannel entries = FileChannel.open(path)) {
            entries.force(true);
        } catch (IOException e) {
            LOG.debug("the folder cannot be synced", e);
        }
    }

    /** Forces the database's write-ahead log to the disk. SQLite keeps no locks on that file, so opening it drops none. */
    void sync() throws IOException {
        try (FileChannel log = FileChannel.open(path.resolve(DATABASE + "-wal"), StandardOpenOption.WRITE)) {
            log.force(false);
        } catch (NoSuchFileException e) {
            // Nothing has been written.
        }
    }

    /** Keeps some of the disk in hand, if there is plenty. Says whether it is in hand. */
    boolean reserve() {
        Path reserve = path.resolve("reserve");
        try {
            if (!Files.exists(reserve) || Files.size(reserve) < reserveBytes) {
                if (path.toFile().getUsableSpace() < 2L * reserveBytes) {
                    return false;
                }
                writeNoise(reserve);
            }
            full = false;
            return true;
        } catch (IOException e) {
            release();
            return false;
        }
    }

    /** Whether a failed write is the disk's doing, and not the limit's. */
    boolean isNearlyFull() {
        return path.toFile().getUsableSpace() < reserveBytes / 2;
    }

    /** Whether the reserve has been given up for a full disk, and not taken again. */
    boolean isFull() {
        return full;
    }

    /** For a disk that is full. Says whether this is news. */
    boolean giveUpReserve() {
        boolean news = !full;
        full = true;
        release();
        return news;
    }

    private void release() {
        try {
            Files.deleteIfExists(path.resolve("reserve"));
        } catch (IOException e) {
            LOG.debug("the reserve cannot be deleted", e);
        }
    }

    /** Moves the database and its log to a new folder, and returns that. */
    Path setAside(Instant now) throws IOException {
        return setAside(now, List.of(DATABASE + "-wal", DATABASE + "-shm", DATABASE));
    }

    /** The same for the journal's files that hold something and cannot be read, if there are any. */
    Optional<Path> setAsideDamagedJournal(Instant now) throws IOException {
        List<String> damaged = new ArrayList<>();
        for (Path file : List.of(JournalFile.path(path, 0), JournalFile.path(path, 1))) {
            if (Files.isRegularFile(file)
                    && Files.size(file) > JournalFile.FIRST_FRAME + Integer.BYTES
                    && JournalFile.read(file).isEmpty()) {
                damaged.add(file.getFileName().toString());
            }
        }
        return damaged.isEmpty() ? Optional.empty() : Optional.of(setAside(now, damaged));
    }

    private Path setAside(Instant now, List<String> names) throws IOException {
        String stamp = DateTimeFormatter.ofPattern("uuuuMMdd-HHmmss", Locale.ROOT)
                .withZone(ZoneOffset.UTC)
                .format(now);
        Path aside = begunAside != null ? begunAside : Files.createTempDirectory(path, "damaged-" + stamp + "-");
        begunAside = aside;
        for (String name : names) {
            if (Files.exists(path.resolve(name))) {
                Files.move(path.resolve(name), aside.resolve(name));
            }
        }
        begunAside = null;
        return aside;
    }

    @Override
    public void close() {
        try {
            lock.close();
        } catch (IOException e) {
            LOG.debug("the lock cannot be closed", e);
        }
        OPEN_HERE.remove(path);
    }

    /** Not zeros, which a file system that compresses would not really store. */
    private void writeNoise(Path file) throws IOException {
        byte[] block = new byte[1 << 16];
        try (OutputStream out = Files.newOutputStream(file)) {
            for (int written = 0; written < reserveBytes; written += block.length) {
                ThreadLocalRandom.current().nextBytes(block);
                out.write(block);
            }
        }
    }
}
