package dev.meterwire.web;

import dev.meterwire.json.Json;
import io.vertx.core.Future;
import io.vertx.core.WorkerExecutor;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.RoutingContext;
import java.util.concurrent.Callable;

/** Sends answers. Whatever can be large is put together on a thread of its own, away from the serial lines. */
final class Responses {
    static final String JSON = "application/json";
    static final String CSV = "text/csv; charset=utf-8";

    private final WorkerExecutor worker;
    private final Connections connections;
    private final ConcurrencyLimit queue = new ConcurrencyLimit(64, "requests");

    Responses(WorkerExecutor worker, Connections connections) {
        this.worker = worker;
        this.connections = connections;
    }

    static void plain(RoutingContext request, int status, String line) {
        request.response()
                .setStatusCode(status)
                .putHeader("Content-Type", "text/plain; charset=utf-8")
                .end(line + "\n");
    }

    /** @param fields are written on the other thread, so they must read nothing that the event loop changes */
    void object(RoutingContext request, Json.Content fields) {
        render(request, JSON, () -> Json.object(fields));
    }

    void render(RoutingContext request, String type, Callable<byte[]> body) {
        offLoop(body).onSuccess(bytes -> send(request, type, bytes)).onFailure(request::fail);
    }

    <T> Future<T> offLoop(Callable<T> work) {
        return queue.run(() -> worker.executeBlocking(work, false));
    }

    void send(RoutingContext request, String type, byte[] body) {
        if (!request.response().closed()) {
            Future<Void> sent =
                    request.response().putHeader("Content-Type", type).end(Buffer.buffer(body));
            connections.sending(request.request().connection(), body.length, sent);
        }
    }
}
