package dev.meterwire.store;

import dev.meterwire.event.Command;
import dev.meterwire.event.Reading;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** What is behind a {@link Store}: its files, or nothing if they cannot be used. */
interface Storage extends AutoCloseable {
    /** Sees to it that what is in the buffer is committed, or refused, within that time. */
    void commitWithin(Duration delay);

    Future<Page> read(Lane lane, long after, int limit);

    Future<Void> addHistory(Stream<Reading> readings);

    /** The commands that had begun, and had no result, when the store was last in use. */
    List<Command> interrupted();

    @Override
    void close();
}
