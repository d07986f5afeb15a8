package dev.meterwire.web;

import static java.util.Objects.requireNonNull;

import dev.meterwire.event.Command;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Result;
import dev.meterwire.json.CommandJson;
import dev.meterwire.json.EventJson;
import dev.meterwire.json.Json;
import dev.meterwire.runtime.Bus;
import dev.meterwire.runtime.Clock;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import java.util.Optional;

/** Takes a command like any other, and answers with its result. Only a write that went through is 200. */
final class CommandApi {
    private final Bus bus;
    private final Responses responses;
    private final Connections connections;
    private final CommandFreshness freshness;
    private final Clock clock;

    CommandApi(Bus bus, Responses responses, Connections connections, CommandFreshness freshness, Clock clock) {
        this.freshness = freshness;
        this.clock = clock;
        this.bus = bus;
        this.responses = responses;
        this.connections = connections;
    }

    void run(RoutingContext request) {
        HttpServerRequest http = request.request();
        Origin origin = AccessControl.origin(request);
        String stamp = http.getHeader(CommandFreshness.HEADER);
        long sentAfter = freshness.sentAfter(stamp);
        body(http)
                .map(body -> CommandJson.command(request.pathParam("device"), body.getBytes(), origin))
                .map(command -> stamp == null ? command : freshness.withLifeLeft(command, sentAfter))
                .compose(command -> connections.awaiting(http.connection(), ask(command, sentAfter)))
                .onFailure(request::fail)
                .onSuccess(result -> {
                    request.response().setStatusCode(statusOf(result.outcome()));
                    responses.send(request, Responses.JSON, Json.object(EventJson.of(result)));
                });
    }

    private Future<Result> ask(Command command, long sentAfter) {
        Optional<Outcome> refusal = freshness.refusal(command, sentAfter);
        if (refusal.isEmpty()) {
            // The bus tells it only later, when another request may have been let through already.
            freshness.observe(command);
            return bus.ask(command);
        }
        Result result = new Result(command, refusal.get(), clock.millis());
        bus.publish(result);
        return Future.succeededFuture(result);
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
