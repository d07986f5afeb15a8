package dev.meterwire.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.event.Command;
import dev.meterwire.event.Order;
import dev.meterwire.event.Outcome;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;

/** The commands with an id from the last ten minutes, so that one sent twice is run once. */
final class DeduplicationCache {
    static final Duration WINDOW = Duration.ofMinutes(10);
    static final int CAPACITY = 10_000;

    /** What a repeat is answered with. */
    record Answer(Outcome outcome, long ts) {}

    private record First(long at, Future<Answer> result) {}

    /** By a digest, since a command can be kilobytes long. The oldest is first. */
    private final Map<UUID, First> seen = new LinkedHashMap<>();

    /** The result of the same command, if it came within the window. It may be running still. */
    Optional<Future<Answer>> find(Command command, long now) {
        if (command.id() == null) {
            return Optional.empty();
        }
        return Optional.ofNullable(seen.get(digest(command)))
                .filter(first ->
                        now - first.at() < WINDOW.toNanos() || !first.result().isComplete())
                .map(First::result);
    }

    void remember(Command command, long at, Future<Answer> result) {
        if (command.id() != null) {
            UUID digest = digest(command);
            seen.remove(digest);
            seen.put(digest, new First(at, result));
            for (Iterator<First> oldest = seen.values().iterator(); oldest.hasNext(); oldest.remove()) {
                First first = oldest.next();
                if (seen.size() <= CAPACITY
                        && (at - first.at() < WINDOW.toNanos()
                                || !first.result().isComplete())) {
                    break;
                }
            }
        }
    }

    /** The order of a command's keys does not make it another. */
    private static UUID digest(Command command) {
        Object body = command.order();
        if (command.order() instanceof Order.Write write) {
            body = new TreeMap<>(write.values());
        } else if (command.order() instanceof Order.Run run) {
            body = List.of(run.action(), new TreeMap<>(run.arguments()));
        }
        String all = command.device() + "\0" + command.id() + "\0" + body + "\0" + command.expires() + "\0"
                + command.idScope();
        return UUID.nameUUIDFromBytes(all.getBytes(UTF_8));
    }
}
