package dev.meterwire.store;

import dev.meterwire.event.Command;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Result;
import dev.meterwire.event.StoreStatus;
import io.vertx.core.Future;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The journal and the database of a data folder, with the threads that commit, sync and tidy them. */
final class DiskStorage implements Storage {
    private static final Logger LOG = LoggerFactory.getLogger(Store.class);
    private static final Duration TIDY = Duration.ofSeconds(2);
    private static final Duration CLOSE_PATIENCE = Duration.ofSeconds(10);

    /** The journal's size is reported in such steps, so that the status does not change with every reading. */
    private static final int REPORTED_STEP = 1 << 16;

    private static final int HISTORY_BATCH = 1000;

    private final StoreConfig config;
    private final DataDirectory folder;
    private final StoreState state;
    private final StoreHealth health;
    private final StoreWriter database;
    private final Journal journal;
    private final JournalTransfer transfer;
    private final LaneReader lanes;
    private final Committer committer;
    private final List<Command> interrupted;
    private final Consumer<StoreStatus> statuses;
    private final StoreThread databaseThread = new StoreThread("store-database");

    /** A thread apart, so that a slow disk's sync holds up no commit. */
    private final StoreThread syncThread = new StoreThread("store-sync");

    private @Nullable StoreStatus status;

    /** The date of the oldest poll that an earlier run left in the journal. */
    private long oldestRecovered = Long.MAX_VALUE;

    private DiskStorage(
            StoreConfig config,
            DataDirectory folder,
            StoreState state,
            InstantSource wall,
            Consumer<StoreStatus> statuses)
            throws SQLException, IOException {
        this.config = config;
        this.folder = folder;
        this.state = state;
        this.statuses = statuses;
        this.health = state.health();
        this.database = new StoreWriter(config, folder, state, wall);
        try {
            folder.setAsideDamagedJournal(wall.instant())
                    .ifPresent(aside -> health.setAside(aside, "the journal's header cannot be read"));
            Map<Long, Command> running = new LinkedHashMap<>();
            database.transact(EventTables::running).forEach(command -> running.put(command.ticket(), command));
            this.journal = new Journal(folder, config, database.transferred(), frame -> recover(frame, running));
            this.interrupted = List.copyOf(running.values());
        } catch (SQLException | IOException | RuntimeException e) {
            database.close();
            throw e;
        }
        state.metadata().rewindCursorsBeyondHeads();
        state.retention().beginRun();
        this.transfer = new JournalTransfer(journal, database, folder, config, state);
        this.lanes = new LaneReader(journal, database, state);
        this.committer = new Committer(journal, state);
        if (config.history().isOn()
                && oldestRecovered < wall.millis() - config.history().readings().toMillis()) {
            handOverJournal();
        }
    }

    /** @throws StoreException if another agent has it, a later release wrote it, or the folder cannot be used */
    static DiskStorage open(
            StoreConfig config,
            StoreState state,
            Set<String> brokers,
            InstantSource wall,
            Consumer<StoreStatus> statuses) {
        DataDirectory folder = DataDirectory.lock(config);
        try {
            DiskStorage storage = new DiskStorage(config, folder, state, wall, statuses);
            state.retention().serve(brokers);
            storage.start();
            return storage;
        } catch (SQLException | IOException e) {
            folder.close();
            throw new StoreException(
                    "the store in " + config.folder() + " cannot be opened: "
                            + FolderFaults.ofWriting(config.folder(), e),
                    e);
        } catch (RuntimeException e) {
            folder.close();
            throw e;
        }
    }

    @Override
    public void commitWithin(Duration delay) {
        committer.commitWithin(delay);
    }

    @Override
    public Future<Page> read(Lane lane, long after, int limit) {
        return databaseThread.call(() -> lanes.read(lane, after, limit));
    }

    @Override
    public Future<Void> addHistory(Stream<Reading> readings) {
        return databaseThread
                .call(() -> {
                    List<Sample> batch = new ArrayList<>();
                    for (Iterator<Reading> each = readings.iterator(); each.hasNext(); batch.clear()) {
                        while (each.hasNext() && batch.size() < HISTORY_BATCH) {
                            batch.add(Sample.of(each.next()));
                        }
                        batch.sort(Comparator.comparing(Sample::device));
                        database.addHistory(batch);
                    }
                    return true;
                })
                .mapEmpty();
    }

    @Override
    public List<Command> interrupted() {
        return interrupted;
    }

    @Override
    public void close() {
        if (databaseThread.isStopped()) {
            return;
        }
        long deadline = System.nanoTime() + CLOSE_PATIENCE.toNanos();
        Supplier<Duration> left = () -> Duration.ofNanos(deadline - System.nanoTime());
        boolean committed = committer.stop(left.get());
        syncThread.stop(this::sync, left.get());
        if (!databaseThread.stop(committed ? this::finish : database::close, left.get()) || !committed) {
            LOG.warn(
                    "store: the disk does not answer; {} events were not committed",
                    state.buffer().size());
        }
        folder.close();
    }

    private void start() {
        journal.onSealed(() -> databaseThread.after(Duration.ZERO, this::tidy));
        databaseThread.every(Duration.ZERO, TIDY, this::tidy);
        if (!config.sync().isZero()) {
            syncThread.every(config.sync(), config.sync(), this::sync);
        }
    }

    /** History expires only in the database, so it must not wait until the journal is full. */
    private void handOverJournal() {
        try {
            journal.seal();
        } catch (IOException failure) {
            health.failed(StoreHealth.Part.JOURNAL, failure);
        }
    }

    private void recover(Frame frame, Map<Long, Command> running) {
        frame.metadata(state.metadata()::learn);
        if (frame.isPoll()) {
            oldestRecovered = Math.min(oldestRecovered, frame.ts());
        } else if (frame.kind() == Frame.Kind.COMMAND) {
            Command command = frame.command();
            running.put(command.ticket(), command);
        } else if (frame.kind() == Frame.Kind.RESULT && frame.entry().event() instanceof Result result) {
            running.remove(result.command().ticket());
        }
    }

    private void tidy() {
        try {
            Optional<Journal.Segment> sealed = journal.sealed();
            if (sealed.isPresent() && transfer.step(sealed.get())) {
                journal.release();
            }
            boolean more = database.tidy() || journal.sealed().isPresent();
            health.works(StoreHealth.Part.DATABASE);
            // The rest in a task of its own, so that reads come between.
            if (!more || !databaseThread.after(Duration.ZERO, this::tidy)) {
                long inJournal = journal.segments().stream()
                        .filter(segment -> segment.file().limit() > database.transferred())
                        .mapToLong(Journal.Segment::end)
                        .sum();
                report(
                        Math.min(config.limit(), database.bytesInUse() + inJournal / REPORTED_STEP * REPORTED_STEP),
                        lanes.backlogs());
            }
        } catch (SQLException | IOException failure) {
            health.failed(StoreHealth.Part.DATABASE, failure);
            report(status == null ? 0 : status.bytes(), status == null ? Map.of() : status.backlogs());
        }
    }

    private void report(long bytes, Map<String, StoreStatus.Backlog> backlogs) {
        StoreStatus now = health.status(bytes, config.limit(), backlogs);
        if (status != null && now.dropped() != status.dropped()) {
            committer.commitWithin(Duration.ZERO);
        }
        if (!now.equals(status)) {
            status = now;
            statuses.accept(now);
        }
    }

    /** Empties the journal into the database. If that fails, the journal stays for the next start. */
    private void finish() {
        try {
            for (Journal.Segment segment : journal.segments()) {
                boolean done = false;
                while (!done) {
                    done = transfer.step(segment);
                }
            }
            journal.release();
            tidy();
            database.saveMetadata();
            folder.sync();
            journal.delete();
        } catch (SQLException | IOException failure) {
            health.failed(StoreHealth.Part.DATABASE, failure);
        } finally {
            journal.close();
            database.close();
        }
    }

    private void sync() {
        try {
            journal.sync();
        } catch (IOException failure) {
            health.failed(StoreHealth.Part.JOURNAL, failure);
        }
    }
}
