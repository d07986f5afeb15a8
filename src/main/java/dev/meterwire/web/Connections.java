package dev.meterwire.web;

import dev.meterwire.runtime.Clock;
import io.vertx.core.Future;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.impl.ConnectionBase;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Bounds what clients can cost: their number, their idle time, and the answers that they have not read. Past a bound
 * the stalest client goes, never the newest, so that a probe or a command to close a gate always gets in.
 */
final class Connections {
    static final int MOST = 128;
    private static final long MOST_UNREAD_BYTES = 2 << 20;
    private static final Duration LONGEST_IDLE = Duration.ofSeconds(30);

    private static final class Client {
        long activeAt;
        long unread;
        boolean waits;
    }

    private final Clock clock;
    /** The stalest first. */
    private final Map<HttpConnection, Client> clients = new LinkedHashMap<>();

    Connections(Clock clock) {
        this.clock = clock;
    }

    /** Closes at once. A plain close would first wait for the client to read what is left. */
    static void abort(HttpConnection connection) {
        Object unused = ((ConnectionBase) connection).channelHandlerContext().close();
    }

    void opened(HttpConnection connection) {
        if (clients.size() == MOST) {
            drop(stalest(client -> !client.waits)
                    .orElse(clients.keySet().iterator().next()));
        }
        clients.put(connection, new Client());
        touch(connection);
        // A reset or a failed handshake is the client's affair, and ends in a close.
        connection.exceptionHandler(failure -> {}).closeHandler(closed -> clients.remove(connection));
    }

    /** Says whether to answer. A client that asks for more while it reads nothing is dropped. */
    boolean admit(HttpServerRequest request) {
        if (!clients.containsKey(request.connection()) || request.response().writeQueueFull()) {
            drop(request.connection());
            return false;
        }
        touch(request.connection());
        return true;
    }

    /** Counts the bytes against the bound until the network has taken them. */
    Future<Void> sending(HttpConnection connection, int bytes, Future<Void> sent) {
        Client sender = touch(connection);
        if (sender != null && !sent.isComplete()) {
            sender.unread += bytes;
            sent.onComplete(done -> sender.unread -= bytes);
            // The sender's own answer may be larger than the bound, and is still sent.
            while (clients.values().stream().mapToLong(client -> client.unread).sum() - sender.unread
                    > MOST_UNREAD_BYTES) {
                drop(stalest(client -> client.unread > 0).orElseThrow());
            }
        }
        return sent;
    }

    /** Keeps a silent connection open while the agent works for it, which takes minutes for a ramp. */
    <T> Future<T> awaiting(HttpConnection connection, Future<T> result) {
        setWaiting(connection, true);
        return result.onComplete(done -> setWaiting(connection, false));
    }

    void setWaiting(HttpConnection connection, boolean waits) {
        Client client = touch(connection);
        if (client != null) {
            client.waits = waits;
        }
    }

    void sweep() {
        long idleSince = clock.nanos() - LONGEST_IDLE.toNanos();
        clients.entrySet().stream()
                .filter(entry -> !entry.getValue().waits && entry.getValue().activeAt < idleSince)
                .map(Map.Entry::getKey)
                .toList()
                .forEach(this::drop);
    }

    private Optional<HttpConnection> stalest(Predicate<Client> among) {
        return clients.entrySet().stream()
                .filter(entry -> among.test(entry.getValue()))
                .map(Map.Entry::getKey)
                .findFirst();
    }

    private @Nullable Client touch(HttpConnection connection) {
        Client client = clients.remove(connection);
        if (client != null) {
            client.activeAt = clock.nanos();
            clients.put(connection, client);
        }
        return client;
    }

    private void drop(HttpConnection connection) {
        clients.remove(connection);
        abort(connection);
    }
}
