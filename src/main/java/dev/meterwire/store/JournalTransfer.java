package dev.meterwire.store;

import static java.util.Objects.requireNonNull;

import dev.meterwire.runtime.Words;
import java.io.IOException;
import java.sql.SQLException;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Empties a file of the journal into the database: the entries that some broker still lacks, the results, the archive
 * records and the metadata, and every poll into the history. Each transaction also records how far it has come, so a kill
 * at any moment repeats nothing and loses nothing.
 */
final class JournalTransfer {
    private final Journal journal;
    private final StoreWriter database;
    private final DataDirectory folder;
    private final StoreConfig config;
    private final StoreMetadata liveMetadata;
    private final Retention retention;
    private final StoreHealth health;

    /** How much of the file one transaction takes. It is less after a failure, since a part may fit. */
    private int sliceBytes;

    JournalTransfer(Journal journal, StoreWriter database, DataDirectory folder, StoreConfig config, StoreState state) {
        this.journal = journal;
        this.database = database;
        this.folder = folder;
        this.config = config;
        this.liveMetadata = state.metadata();
        this.retention = state.retention();
        this.health = state.health();
        this.sliceBytes = wholeFile();
    }

    /** Does one transaction of the work, and says whether the database now has all of the file safely. */
    boolean step(Journal.Segment segment) throws SQLException, IOException {
        Timeline timeline = timeline();
        for (Epoch epoch : timeline.before(segment.file().limit())) {
            if (database.moveHistory(epoch)) {
                return false;
            }
        }
        try {
            take(segment, timeline, true);
            sliceBytes = Math.min(wholeFile(), 2 * sliceBytes);
        } catch (SQLException failure) {
            boolean oneFrame = sliceBytes == 1;
            sliceBytes = Math.max(1, sliceBytes / 8);
            if (oneFrame && database.neverFits(failure)) {
                take(segment, timeline, false);
                health.lose(1, "store_limit is too small");
            } else if (oneFrame || !(Database.isFull(failure) || folder.isFull())) {
                throw failure;
            }
        }
        if (database.transferred() < segment.file().limit()) {
            return false;
        }
        folder.sync();
        return true;
    }

    private void take(Journal.Segment segment, Timeline timeline, boolean withRows) throws SQLException {
        Slice slice = database.transactWithHistory((tables, history) -> {
            Slice taken = new Slice(tables, withRows ? history : null, timeline, withRows);
            taken.write(segment);
            return taken;
        });
        database.transferredTo(slice.next, slice.lastIds);
        health.lose(slice.missing, "a stored record has a wrong checksum");
    }

    private Timeline timeline() throws SQLException, IOException {
        long epoch = database.transact(tables -> MetadataTable.number(tables.database(), StoreMetadata.EPOCH));
        Timeline timeline = new Timeline(epoch);
        if (epoch == liveMetadata.number(StoreMetadata.EPOCH)) {
            return timeline;
        }
        for (Journal.Segment segment : journal.segments()) {
            segment.scan(database.transferred(), frame -> {
                timeline.add(frame);
                return true;
            });
        }
        return timeline;
    }

    /** The last commit of a file goes a little beyond its size. */
    private int wholeFile() {
        return config.journalBytes() + config.journalBytes() / 4;
    }

    /** The frames of one transaction. */
    private final class Slice {
        private final EventTables tables;
        private final @Nullable HistoryWriter history;
        private final Timeline timeline;
        private final boolean withRows;
        private final long delivered = retention.deliveredThrough(Lane.READINGS);
        private final Map<String, Optional<String>> metadata = new HashMap<>();
        private final Map<Lane, Long> lastIds = new EnumMap<>(Lane.class);

        /** The positions of each device's polls. */
        private final Map<String, LongStream.Builder> polls = new TreeMap<>();

        private long first = -1;
        private long next;

        /** Entries that the ids show to have been there, and that could not be read. */
        private long missing;

        Slice(EventTables tables, @Nullable HistoryWriter history, Timeline timeline, boolean withRows) {
            this.tables = tables;
            this.history = history;
            this.timeline = timeline;
            this.withRows = withRows;
        }

        void write(Journal.Segment segment) throws SQLException {
            for (Lane lane : Lane.values()) {
                lastIds.put(lane, database.lastTransferred(lane));
            }
            next = segment.file().limit();
            try (FrameReader frames = new FrameReader(segment.file(), segment.end())) {
                frames.scan(database.transferred(), this::add);
                if (history != null) {
                    addPolls(frames, history);
                }
            } catch (IOException e) {
                throw new SQLException("the journal cannot be read: " + Words.cause(e), e);
            }
            metadata.put(StoreMetadata.TRANSFERRED, Optional.of(Long.toString(next)));
            MetadataTable.save(tables.database(), metadata);
        }

        /** A device at a time, so that memory holds the unfinished rows of only one. */
        private void addPolls(FrameReader frames, HistoryWriter writer) throws IOException, SQLException {
            for (LongStream.Builder positions : polls.values()) {
                for (long position : positions.build().toArray()) {
                    Frame frame = frames.at(position);
                    if (frame != null) {
                        Sample sample = frame.sample();
                        writer.add(sample.at(timeline.date(position, sample.ts())), timeline.epoch(position));
                    }
                }
            }
        }

        private boolean add(Frame frame) throws SQLException {
            first = first < 0 ? frame.position() : first;
            if (frame.position() - first >= sliceBytes) {
                next = frame.position();
                return false;
            }
            frame.metadata(metadata::put);
            Lane lane = frame.lane();
            if (lane != null) {
                long last = requireNonNull(lastIds.put(lane, frame.id()));
                missing += last == 0 ? 0 : Math.max(0, frame.id() - last - 1);
                if (withRows && (lane != Lane.READINGS || frame.id() > delivered)) {
                    tables.append(frame.entry());
                }
            } else if (withRows && frame.kind() == Frame.Kind.COMMAND) {
                tables.begin(frame.command());
            }
            if (history != null && frame.isPoll()) {
                polls.computeIfAbsent(frame.device(), device -> LongStream.builder())
                        .add(frame.position());
            }
            return true;
        }
    }
}
