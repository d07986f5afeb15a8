package dev.meterwire.web;

import static java.util.Objects.requireNonNull;

import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.json.CommandJson;
import dev.meterwire.json.EventJson;
import dev.meterwire.json.Json;
import dev.meterwire.runtime.Bus;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;

/** Takes a command like any other, and answers with its result. Only {@code applied} is a success to HTTP. */
final class CommandApi {
    private final Bus bus;
    private final Responses replies;
    private final Connections connections;

    CommandApi(Bus bus, Responses replies, Connections connections) {
        this.bus = bus;
        this.replies = replies;
        this.connections = connections;
    }

    void run(RoutingContext request) {
        HttpServerRequest http = request.request();
        Origin origin = Origin.of(Origin.Kind.CONSOLE, http.remoteAddress().hostAddress());
        body(http)
                .map(body -> CommandJson.command(request.pathParam("device"), body.getBytes(), origin))
                .compose(command -> connections.awaiting(http.connection(), bus.ask(command)))
                .onFailure(request::fail)
                .onSuccess(result -> {
                    request.response().setStatusCode(statusOf(result.outcome()));
                    replies.send(request, Responses.JSON, Json.object(EventJson.of(result)));
                });
    }

    /**
     * The body whatever its declared type, since curl calls everything a form. One that is too large is cut short at
     * once, and is then rejected with a result of its own.
     */
    private static Future<Buffer> body(HttpServerRequest request) {
        Promise<Buffer> read = Promise.promise();
        Buffer body = Buffer.buffer();
        request.handler(chunk -> {
                    if (!read.future().isComplete() && body.appendBuffer(chunk).length() > CommandJson.MAX_BYTES) {
                        read.complete(body);
                    }
                })
                .exceptionHandler(failure -> read.tryFail(new HttpError(400, "the request broke off")))
                .endHandler(end -> read.tryComplete(body));
        return read.future();
    }

    private static int statusOf(Outcome outcome) {
        return switch (outcome.status()) {
            case APPLIED, ACKNOWLEDGED -> 200;
            case SUPERSEDED -> 409;
            case FAILED -> 502;
            case UNKNOWN -> 504;
            case REJECTED ->
                switch (requireNonNull(outcome.reason())) {
                    case MALFORMED, UNKNOWN_POINT, OUT_OF_RANGE -> 400;
                    case NOT_WRITABLE -> 403;
                    case UNKNOWN_DEVICE -> 404;
                    case TOO_LARGE -> 413;
                    case BUSY -> 429;
                    default -> 409;
                };
        };
    }
}
