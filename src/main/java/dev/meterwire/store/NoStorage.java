package dev.meterwire.store;

import dev.meterwire.event.Command;
import dev.meterwire.event.Reading;
import dev.meterwire.event.StoreStatus;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Stands in for a store whose folder cannot be used. It keeps nothing, and never says that it has. */
final class NoStorage implements Storage {
    private static final Logger LOG = LoggerFactory.getLogger(Store.class);

    private final StoreException cause;
    private final WriteBuffer buffer;
    private final Optional<DataDirectory> folder;

    /** @throws StoreException if another agent has the folder, or a later release wrote it */
    NoStorage(StoreConfig config, StoreException cause, StoreState state, Consumer<StoreStatus> statuses) {
        this.cause = cause;
        this.buffer = state.buffer();
        this.folder = DataDirectory.lockAsFarAsPossible(config);
        try (ReadOnlyStore stored = ReadOnlyStore.open(config.folder())) {
            // A card that has gone read-only still tells where sequence numbers and running totals stood.
            stored.loadMetadata(state.metadata());
        } catch (StoreException unreadable) {
            if (unreadable.isRefusal()) {
                close();
                throw unreadable;
            }
            LOG.debug("the store cannot be read either", unreadable);
        }
        LOG.error(
                "RUNNING WITHOUT A STORE: {}. Polling, state, commands and the failsafe work, but there is no telemetry, history or audit record, and nothing is remembered. Mend it, and restart",
                cause.getMessage());
        statuses.accept(
                new StoreStatus(0, config.limit(), 0, "running without a store: " + cause.getMessage(), Map.of()));
    }

    @Override
    public void commitWithin(Duration delay) {
        buffer.take(Integer.MAX_VALUE).waiting().forEach(waiting -> waiting.fail(cause));
    }

    @Override
    public Future<Page> read(Lane lane, long after, int limit) {
        return Future.failedFuture(cause);
    }

    @Override
    public Future<Void> addHistory(Stream<Reading> readings) {
        return Future.failedFuture(cause);
    }

    @Override
    public List<Command> interrupted() {
        return List.of();
    }

    @Override
    public void close() {
        folder.ifPresent(DataDirectory::close);
    }
}
