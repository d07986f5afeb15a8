package dev.meterwire.web;

import dev.meterwire.event.Rejection;
import dev.meterwire.event.Typed;
import dev.meterwire.json.Json;
import dev.meterwire.runtime.Words;
import dev.meterwire.store.StoreException;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.Collection;
import java.util.Map;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Ends a request with an HTTP status, and its cause as {@code {"error":...}}. */
final class HttpError extends RuntimeException {
    private static final Logger LOG = LoggerFactory.getLogger(HttpError.class);

    private final int status;

    HttpError(int status, String message) {
        super(message, null, false, false);
        this.status = status;
    }

    static HttpError unknown(String kind, String id, Collection<String> known) {
        return new HttpError(404, "there is no " + kind + " " + Typed.quote(id) + Words.suggestion(id, known));
    }

    /** Has a router with all its routes answer every failure in this form, its own included. */
    static void answerOn(Router router) {
        String routes = router.getRoutes().stream()
                .filter(route -> route.getPath() != null)
                .flatMap(route -> route.methods().stream().map(method -> method + " " + route.getPath()))
                .collect(Collectors.joining(", "));
        Map.of(
                        400, "the request's path, query or Host header is malformed",
                        404, "there is no such route; there are " + routes,
                        405, "this route does not take that method")
                .forEach((status, message) -> router.errorHandler(status, new HttpError(status, message)::answer));
        router.route().failureHandler(request -> {
            if (request.failure() instanceof HttpError refusal) {
                refusal.answer(request);
            } else if (request.failure() instanceof Rejection wrong) {
                new HttpError(400, wrong.outcome().message()).answer(request);
            } else if (request.failure() instanceof StoreException unreadable) {
                new HttpError(503, Words.cause(unreadable)).answer(request);
            } else {
                request.next();
            }
        });
        router.errorHandler(500, request -> {
            LOG.error("http: {} failed", Typed.quote(request.request().path()), request.failure());
            new HttpError(500, "the agent failed to answer; its log says why").answer(request);
        });
    }

    private void answer(RoutingContext request) {
        if (request.response().headWritten() || request.response().closed()) {
            // Breaking off is the only way left to say that the download is not whole.
            Connections.abort(request.request().connection());
            return;
        }
        request.response().headers().remove("Content-Disposition");
        if (status == 401) {
            request.response().putHeader("WWW-Authenticate", "Bearer");
        } else if (status == 429) {
            request.response().putHeader("Retry-After", "1");
        }
        request.response()
                .setStatusCode(status)
                .putHeader("Content-Type", Responses.JSON)
                .end(Buffer.buffer(Json.object(out -> out.writeStringField("error", getMessage()))));
    }
}
