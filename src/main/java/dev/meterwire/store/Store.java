package dev.meterwire.store;

import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Checkpoint;
import dev.meterwire.event.Command;
import dev.meterwire.event.Durable;
import dev.meterwire.event.Reading;
import dev.meterwire.event.StoreStatus;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import reactor.core.Disposable;

/**
 * The durable log. Events are committed in groups, on a thread of its own, and only then shown to the watchers. Every
 * method may be called from any thread and returns at once, but for opening and {@link #close}. Futures complete, and
 * watchers are called, on one of the store's threads.
 */
public final class Store implements AutoCloseable {
    /** Told of each commit, lane by lane, in order. */
    public interface Watcher {
        void committed(Lane lane, List<Entry> entries);

        /** The wall clock has stepped. Entries that have not been {@linkplain #sent sent} are to be read again. */
        default void redated() {}
    }

    /** A cursor is saved with the next commit, or with one of its own after this long. */
    private static final Duration CURSOR_COMMIT = Duration.ofMillis(250);

    private final StoreConfig config;
    private final StoreState state;
    private final StoreMetadata metadata;
    private final WriteBuffer buffer;
    private final Storage storage;
    private final Map<String, Checkpoint> checkpoints = new ConcurrentHashMap<>();

    private Store(StoreConfig config, Function<StoreState, Storage> opener) {
        this.config = config;
        this.state = StoreState.empty(config);
        this.metadata = state.metadata();
        this.buffer = state.buffer();
        this.storage = opener.apply(state);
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
        return new Store(config, state -> DiskStorage.open(config, state, brokers, wall, statuses));
    }

    /**
     * Like {@link #open}, but if the folder cannot be used it logs an error, reports a fault, and returns a store that
     * keeps nothing. Every future of that store fails.
     *
     * @throws StoreException if another agent has it, or a later release wrote it
     */
    public static Store openOrRunWithout(
            StoreConfig config, Set<String> brokers, InstantSource wall, Consumer<StoreStatus> statuses) {
        try {
            return open(config, brokers, wall, statuses);
        } catch (StoreException failure) {
            if (failure.isRefusal()) {
                throw failure;
            }
            return new Store(config, state -> new NoStorage(config, failure, state, statuses));
        }
    }

    /** Changes whom entries are kept for. The cursors of any other broker are forgotten. */
    public void serve(Set<String> brokers) {
        state.retention().serve(brokers);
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
        buffer.add(event);
        storage.commitWithin(Lane.of(event) == Lane.RESULTS ? Duration.ZERO : Committer.GROUP_COMMIT);
    }

    /** Where the device goes on, counting what has been appended and not yet committed. */
    public Checkpoint checkpoint(String device) {
        Checkpoint known = checkpoints.get(device);
        return known != null
                ? known
                : new Checkpoint(
                        metadata.number(StoreMetadata.seq(device)),
                        metadata.text(StoreMetadata.archivePosition(device)).orElse(""));
    }

    /** Records that a command is about to run. Until its result is appended, a restart finds it {@link #interrupted}. */
    public Future<Void> begin(Command command) {
        Promise<Void> committed = Promise.promise();
        buffer.begin(command, committed);
        storage.commitWithin(Duration.ZERO);
        return committed.future();
    }

    /** The commands that had begun, and had no result, when the store was last in use. */
    public List<Command> interrupted() {
        return storage.interrupted();
    }

    /** The id of the lane's last committed entry. */
    public long head(Lane lane) {
        return metadata.headOf(lane);
    }

    public Disposable watch(Watcher watcher) {
        state.watchers().add(watcher);
        return () -> state.watchers().remove(watcher);
    }

    public Future<Page> read(Lane lane, long after, int limit) {
        return storage.read(lane, after, limit);
    }

    /** The id of the last entry that the broker has acknowledged. */
    public long cursor(String broker, Lane lane) {
        return metadata.number(StoreMetadata.cursor(broker, lane));
    }

    /** Some broker is being sent the entries up to this id, so a step of the clock no longer changes their dates. */
    public void sent(Lane lane, long id) {
        state.retention().settle(lane, id);
    }

    public void advance(String broker, Lane lane, long id) {
        sent(lane, id);
        metadata.raise(StoreMetadata.cursor(broker, lane), id);
        storage.commitWithin(CURSOR_COMMIT);
    }

    /** Counts records that a broker will never get among those dropped, and logs why. */
    public void countLost(int records, String cause) {
        state.health().lose(records, cause);
    }

    /** A small fact that is kept across restarts. */
    public Optional<String> note(String name) {
        return metadata.text(StoreMetadata.note(name));
    }

    /** The notes whose names begin with a prefix, by the rest of the name. */
    public Map<String, String> notes(String prefix) {
        return metadata.under(StoreMetadata.note(prefix));
    }

    /** Succeeds only once the note is committed. Even if that fails, {@link #note} has it for the rest of this run. */
    public Future<Void> putNote(String name, String value) {
        metadata.put(StoreMetadata.note(name), value);
        return committed();
    }

    /** Sets a note that is saved with the next group of readings. A kill loses no more of it than of those. */
    public void putNoteSoon(String name, String value) {
        metadata.put(StoreMetadata.note(name), value);
        storage.commitWithin(Committer.GROUP_COMMIT);
    }

    public Future<Void> removeNote(String name) {
        metadata.remove(StoreMetadata.note(name));
        return committed();
    }

    /** Commits now, and completes when all that has been appended is committed. */
    public Future<Void> committed() {
        Promise<Void> committed = Promise.promise();
        buffer.await(committed);
        storage.commitWithin(Duration.ZERO);
        return committed.future();
    }

    public History history() {
        return History.of(config);
    }

    /**
     * Adds readings to the history alone: no broker gets them. Other reads wait until it is done.
     *
     * @param readings each device's oldest first
     */
    public Future<Void> addHistory(Stream<Reading> readings) {
        return storage.addHistory(readings);
    }

    /** Commits what is waiting, and closes. Blocks. */
    @Override
    public void close() {
        storage.close();
    }

    /** Keeps a poll that is not a reading, for the history's summaries. */
    void append(Sample heldBack) {
        if (config.history().isOn()) {
            buffer.add(heldBack);
            storage.commitWithin(Committer.GROUP_COMMIT);
        }
    }

    /** Dates anew what this run has appended so far, and no broker has been sent. */
    void clockStepped(ClockStep step) {
        buffer.redate(step);
        storage.commitWithin(Duration.ZERO);
    }
}
