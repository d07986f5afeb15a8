package dev.meterwire.store;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A store's files as a reader sees them, from any thread or process, while an agent may be writing. It holds no
 * transaction between its calls. Failures are thrown as {@link StoreException}.
 *
 * <p>Read the {@link #journal} first, and the database after it. Then a frame is in the database if its position is
 * before that transaction's {@link #transferred}, and otherwise it was among those read, or is newer than the query.
 */
final class ReadOnlyStore implements AutoCloseable {
    private final Path folder;
    private final @Nullable EventTables tables;

    private ReadOnlyStore(Path folder, @Nullable EventTables tables) {
        this.folder = folder;
        this.tables = tables;
    }

    /** A folder without a store reads as an empty one. */
    static ReadOnlyStore open(Path folder) {
        Path file = folder.resolve(DataDirectory.DATABASE);
        if (Files.notExists(file)) {
            return new ReadOnlyStore(folder, null);
        }
        Database database = null;
        try {
            database = Database.openReadOnly(file);
            if (database.version() == 0) {
                database.close();
                return new ReadOnlyStore(folder, null);
            }
            EventTables tables = new EventTables(database);
            database.commit();
            return new ReadOnlyStore(folder, tables);
        } catch (SQLException e) {
            if (database != null) {
                database.close();
            }
            throw unreadable(folder, e);
        }
    }

    static long transferred(EventTables tables) throws SQLException {
        return number(tables, StoreMetadata.TRANSFERRED);
    }

    /** Runs the work in one transaction. Empty if there is no database of at least that format. */
    <T> Optional<T> read(int format, StoreWriter.Work<T> work) {
        if (tables == null) {
            return Optional.empty();
        }
        try {
            Optional<T> result = Optional.empty();
            if (tables.database().version() >= format) {
                tables.nameLists().loadNew();
                result = Optional.of(work.run(tables));
            }
            tables.database().commit();
            return result;
        } catch (SQLException e) {
            throw unreadable(folder, e);
        }
    }

    /** The frames that the database lacked a moment ago, as far as they are wanted. */
    List<Frame> journal(Predicate<Frame> wanted) {
        long from = read(1, ReadOnlyStore::transferred).orElse(0L);
        List<Frame> frames = new ArrayList<>();
        try {
            for (JournalFile file : JournalFile.in(folder)) {
                file.scan(from, Integer.MAX_VALUE, frame -> {
                    if (wanted.test(frame)) {
                        frames.add(frame);
                    }
                    return true;
                });
            }
        } catch (NoSuchFileException agentHasStopped) {
            // It deletes the journal only when the database has all of it.
        } catch (IOException e) {
            throw unreadable(folder, e);
        }
        return frames;
    }

    /** The metadata as a start would find it. */
    void loadMetadata(StoreMetadata metadata) {
        List<Frame> frames = journal(frame -> true);
        long transferred = read(1, open -> loadMetadata(open, metadata)).orElse(0L);
        frames.stream()
                .filter(frame -> frame.position() >= transferred)
                .forEach(frame -> frame.metadata(metadata::learn));
    }

    @Override
    public void close() {
        if (tables != null) {
            tables.close();
        }
    }

    private static long loadMetadata(EventTables tables, StoreMetadata metadata) throws SQLException {
        if (tables.database().version() == 1) {
            Schema.metadataOfFormat1(tables).forEach(metadata::learn);
        } else {
            MetadataTable.load(tables.database(), metadata);
        }
        return transferred(tables);
    }

    private static long number(EventTables tables, String key) throws SQLException {
        return tables.database().version() > 1 ? MetadataTable.number(tables.database(), key) : 0;
    }

    private static StoreException unreadable(Path folder, Exception cause) {
        return new StoreException(
                "the store in " + folder + " cannot be read: " + FolderFaults.ofReading(folder, cause), cause);
    }
}
