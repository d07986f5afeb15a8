package dev.meterwire.store;

import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Checkpoint;
import dev.meterwire.event.Command;
import dev.meterwire.event.Durable;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Result;
import dev.meterwire.event.StoreStatus;
import dev.meterwire.runtime.Words;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.Disposable;

/**
 * The durable log. Events are committed in groups, on a thread of its own, and only then shown to the watchers. Every
 * method may be called from any thread and returns at once, but for {@link #open} and {@link #close}. Futures complete,
 * and watchers are called, on the store's thread.
 */
public final class Store implements AutoCloseable {
    /** Told of each commit, lane by lane, in order. */
    public interface Watcher {
        void committed(Lane lane, List<Entry> entries);
    }

    private static final Logger LOG = LoggerFactory.getLogger(Store.class);

    /** With the commit itself, under the 50 ms that a kill may lose. */
    private static final Duration GROUP_COMMIT = Duration.ofMillis(35);

    /** Cursors ride on a commit that comes this long after their last, or get their own a little later. */
    private static final Duration MARKS_RIDE = Duration.ofMillis(180);

    private static final Duration MARKS_ALONE = Duration.ofMillis(250);
    private static final Duration RETRY = Duration.ofMillis(500);
    private static final int LARGEST_BATCH = 256;
    private static final Duration TIDY = Duration.ofSeconds(2);
    private static final Duration CLOSE_PATIENCE = Duration.ofSeconds(10);

    private final DataDirectory folder;
    private final StoreMetadata marks = new StoreMetadata();
    private final WriteBuffer inbox = new WriteBuffer();
    private final Retention retention;
    private final StoreWriter keeper;
    private final List<Command> interrupted;
    private final Consumer<StoreStatus> statuses;
    private final Map<String, Checkpoint> checkpoints = new ConcurrentHashMap<>();
    private final List<Watcher> watchers = new CopyOnWriteArrayList<>();
    private final ScheduledThreadPoolExecutor writer = thread("store");
    private final ScheduledThreadPoolExecutor syncer = thread("store-sync");
    private final AtomicLong flushDue = new AtomicLong(Long.MAX_VALUE);
    private final AtomicBoolean unsynced = new AtomicBoolean();
    /** Whether someone waits for the marks to be saved. */
    private final AtomicBoolean noted = new AtomicBoolean();

    private int batchLimit = LARGEST_BATCH;
    private long marksSavedAt = System.nanoTime();
    private @Nullable StoreStatus status;

    private Store(
            StoreConfig config,
            DataDirectory folder,
            Set<String> brokers,
            InstantSource wall,
            Consumer<StoreStatus> statuses)
            throws SQLException {
        this.folder = folder;
        this.statuses = statuses;
        this.retention = new Retention(marks, config);
        this.keeper = new StoreWriter(config, folder, marks, retention, wall);
        this.interrupted = keeper.running();
        retention.serve(brokers);
        every(writer, Duration.ZERO, TIDY, this::tidy);
        if (!config.sync().isZero()) {
            every(syncer, config.sync(), config.sync(), this::sync);
        }
    }

    /**
     * Opens the store, or makes a new one. Blocks.
     *
     * @param brokers the ids of those that entries are kept for
     * @param statuses is told when the size, the backlogs or the losses have changed
     * @throws StoreException if another agent has it, a later release wrote it, or the folder cannot be used
     */
    public static Store open(
            StoreConfig config, Set<String> brokers, InstantSource wall, Consumer<StoreStatus> statuses) {
        DataDirectory folder = DataDirectory.lock(config);
        try {
            return new Store(config, folder, brokers, wall, statuses);
        } catch (SQLException e) {
            folder.close();
            throw new StoreException("the store in " + config.folder() + " cannot be opened: " + Words.cause(e), e);
        } catch (RuntimeException e) {
            folder.close();
            throw e;
        }
    }

    /** Changes whom entries are kept for. The cursors of any other broker are forgotten. */
    public void serve(Set<String> brokers) {
        marks.raise(StoreMetadata.head(Lane.RESULTS), head(Lane.RESULTS));
        retention.serve(brokers);
    }

    public void append(Durable event) {
        if (event instanceof Reading reading) {
            checkpoints.put(
                    reading.device(),
                    new Checkpoint(reading.seq(), checkpoint(reading.device()).archivePosition()));
        } else if (event instanceof ArchiveRecord record && !record.position().isEmpty()) {
            checkpoints.put(
                    record.device(), new Checkpoint(checkpoint(record.device()).seq(), record.position()));
        }
        inbox.add(event);
        flushWithin(event instanceof Result ? Duration.ZERO : GROUP_COMMIT);
    }

    /** Where the device goes on, counting what has been appended and not yet committed. */
    public Checkpoint checkpoint(String device) {
        Checkpoint known = checkpoints.get(device);
        return known != null
                ? known
                : new Checkpoint(
                        marks.number(StoreMetadata.seq(device)),
                        marks.text(StoreMetadata.archivePosition(device)).orElse(""));
    }

    /** Records that a command is about to run. Until its result is appended, a restart finds it {@link #interrupted}. */
    public Future<Void> begin(Command command) {
        inbox.begin(command);
        return committed();
    }

    /** The commands that had begun, and had no result, when the store was last in use. */
    public List<Command> interrupted() {
        return interrupted;
    }

    /** The id of the lane's last committed entry. */
    public long head(Lane lane) {
        return keeper.head(lane);
    }

    public Disposable watch(Watcher watcher) {
        watchers.add(watcher);
        return () -> watchers.remove(watcher);
    }

    public Future<Page> read(Lane lane, long after, int limit) {
        Promise<Page> page = Promise.promise();
        try {
            writer.execute(() -> {
                try {
                    page.complete(keeper.read(lane, after, limit));
                } catch (SQLException | RuntimeException failure) {
                    page.tryFail(failure);
                }
            });
        } catch (RejectedExecutionException closed) {
            page.fail("the store is closed");
        }
        return page.future();
    }

    /** The id of the last entry that the broker has acknowledged. */
    public long cursor(String broker, Lane lane) {
        return marks.number(StoreMetadata.cursor(broker, lane));
    }

    public void advance(String broker, Lane lane, long id) {
        marks.raise(StoreMetadata.cursor(broker, lane), id);
        flushWithin(MARKS_ALONE);
    }

    /** A small fact that a format keeps across restarts. */
    public Optional<String> note(String name) {
        return marks.text(StoreMetadata.note(name));
    }

    public Future<Void> putNote(String name, String value) {
        marks.put(StoreMetadata.note(name), value);
        noted.set(true);
        return committed();
    }

    /** Sets a note that is saved with the next group of readings. A kill loses no more of it than of those. */
    public void putNoteSoon(String name, String value) {
        marks.put(StoreMetadata.note(name), value);
        noted.set(true);
        flushWithin(GROUP_COMMIT);
    }

    public Future<Void> removeNote(String name) {
        marks.remove(StoreMetadata.note(name));
        noted.set(true);
        return committed();
    }

    /** Commits what is waiting, and closes. Blocks. */
    @Override
    public void close() {
        if (writer.isShutdown()) {
            return;
        }
        syncer.shutdown();
        writer.execute(() -> {
            noted.set(true);
            while (flushOnce() && inbox.size() > 0) {
                LOG.debug("{} events left to commit", inbox.size());
            }
            tidy();
            keeper.close();
        });
        writer.shutdown();
        try {
            if (!writer.awaitTermination(CLOSE_PATIENCE.toMillis(), TimeUnit.MILLISECONDS)) {
                LOG.warn("store: the disk does not answer; {} events were not committed", inbox.size());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        folder.close();
    }

    /** Commits now, and completes when that is done. */
    public Future<Void> committed() {
        Promise<Void> committed = Promise.promise();
        inbox.await(committed);
        flushWithin(Duration.ZERO);
        return committed.future();
    }

    private void flushWithin(Duration delay) {
        long due = System.nanoTime() + delay.toNanos();
        if (flushDue.getAndAccumulate(due, Math::min) > due) {
            try {
                ScheduledFuture<?> unused = writer.schedule(this::flush, delay.toNanos(), TimeUnit.NANOSECONDS);
            } catch (RejectedExecutionException closed) {
                LOG.debug("the store is closed", closed);
            }
        }
    }

    private void flush() {
        // A flush that was scheduled before an earlier one took its work has nothing to do.
        if (flushDue.get() > System.nanoTime() || writer.isShutdown()) {
            return;
        }
        flushDue.set(Long.MAX_VALUE);
        if (!flushOnce()) {
            flushDue.set(Long.MIN_VALUE);
            ScheduledFuture<?> unused = writer.schedule(this::flush, RETRY.toNanos(), TimeUnit.NANOSECONDS);
        } else if (inbox.size() >= batchLimit) {
            flushWithin(Duration.ZERO);
        } else if (inbox.size() > 0 || marks.hasUnsaved()) {
            flushWithin(inbox.size() > 0 ? GROUP_COMMIT : MARKS_ALONE.minusNanos(System.nanoTime() - marksSavedAt));
        }
    }

    private boolean flushOnce() {
        WriteBuffer.Batch batch = inbox.take(batchLimit);
        boolean withMarks = noted.getAndSet(false) || System.nanoTime() - marksSavedAt >= MARKS_RIDE.toNanos();
        keeper.lose(inbox.takeOverflow(), "the disk does not keep up");
        try {
            Map<Lane, List<Entry>> entries = keeper.commit(batch, withMarks);
            marksSavedAt = withMarks ? System.nanoTime() : marksSavedAt;
            batchLimit = Math.min(LARGEST_BATCH, 2 * batchLimit);
            unsynced.set(true);
            entries.forEach((lane, committed) -> watchers.forEach(watcher -> watcher.committed(lane, committed)));
            batch.waiting().forEach(Promise::complete);
            return true;
        } catch (SQLException failure) {
            // What does not fit whole may fit in parts.
            batchLimit = 1;
            if (keeper.neverFits(failure) && batch.events().size() == 1) {
                keeper.lose(batch.events().size(), "store_limit is too small");
            } else {
                keeper.failed(failure);
                inbox.restore(batch.events());
            }
            batch.waiting().forEach(waiting -> waiting.fail(failure));
            return false;
        }
    }

    private void tidy() {
        StoreStatus now;
        try {
            if (keeper.tidy() && !writer.isShutdown()) {
                // The rest in a task of its own, so that commits come between.
                writer.execute(this::tidy);
                return;
            }
            now = keeper.status();
        } catch (SQLException failure) {
            keeper.failed(failure);
            now = keeper.status(status == null ? 0 : status.bytes(), status == null ? Map.of() : status.backlogs());
        }
        if (!now.equals(status)) {
            status = now;
            statuses.accept(now);
        }
    }

    /** On a thread apart, so that a slow disk's sync holds up no commit. */
    private void sync() {
        try {
            if (unsynced.getAndSet(false)) {
                folder.sync();
            }
        } catch (IOException e) {
            LOG.debug("the log cannot be synced; the next commit will say why", e);
        }
    }

    private static void every(ScheduledExecutorService thread, Duration first, Duration period, Runnable task) {
        ScheduledFuture<?> unused =
                thread.scheduleWithFixedDelay(task, first.toNanos(), period.toNanos(), TimeUnit.NANOSECONDS);
    }

    private static ScheduledThreadPoolExecutor thread(String name) {
        ScheduledThreadPoolExecutor executor = new ScheduledThreadPoolExecutor(1, task -> {
            Thread thread = new Thread(task, name);
            thread.setDaemon(true);
            return thread;
        });
        executor.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
        return executor;
    }
}
