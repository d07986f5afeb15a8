package dev.meterwire.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.meterwire.json.Json;
import dev.meterwire.runtime.Contexts;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.WorkerExecutor;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URLEncoder;
import java.util.Iterator;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sends answers of any length that are made by blocking work, such as a query of the history. The work runs on a thread
 * of its own, and no faster than the client reads.
 */
final class Downloads {
    /** Enough for the exports and the report that may run, with some left for charts. */
    private static final int THREADS = 6;

    private static final JsonFactory JSON = new JsonFactory();
    private static final int CHUNK_BYTES = 32 * 1024;

    /** Writes an answer. Until it has written a chunk, it may still refuse by throwing, or set headers. */
    interface Body {
        void write(OutputStream out) throws IOException, InterruptedException;
    }

    private final Context context;
    private final Connections connections;
    private final WorkerExecutor workers;
    private final ConcurrencyLimit queries = new ConcurrencyLimit(32, "queries of the store");
    private final ConcurrencyLimit exports = new ConcurrencyLimit(2, "exports");

    Downloads(Vertx vertx, Context context, Connections connections) {
        this.context = context;
        this.connections = connections;
        this.workers = vertx.createSharedWorkerExecutor("web-download", THREADS, 1, TimeUnit.DAYS);
    }

    void json(RoutingContext request, Json.Content value) {
        request.response().putHeader("Content-Type", Responses.JSON);
        send(request, queries, out -> {
            // It is left open on a failure, since closing it would end the brackets of an answer that is not whole.
            JsonGenerator json = JSON.createGenerator(out);
            value.write(json);
            json.close();
        });
    }

    void export(RoutingContext request, String type, String name, Body body) {
        asFile(request, type, name);
        send(request, exports, body);
    }

    static void asFile(RoutingContext request, String type, String name) {
        request.response()
                .putHeader("Content-Type", type)
                .putHeader("Content-Disposition", "attachment; filename*=UTF-8''" + URLEncoder.encode(name, UTF_8));
    }

    /** Writes an object for each item, one at a time, and closes the stream. */
    static <T> void array(JsonGenerator out, Stream<T> items, Function<T, Json.Content> fields) throws IOException {
        try (items) {
            out.writeStartArray();
            for (Iterator<T> each = items.iterator(); each.hasNext(); ) {
                out.writeStartObject();
                fields.apply(each.next()).write(out);
                out.writeEndObject();
            }
            out.writeEndArray();
        }
    }

    /** If the client goes away, the work is interrupted. */
    void send(RoutingContext request, ConcurrencyLimit limit, Body body) {
        limit.run(() -> {
                    ResponseStream out = new ResponseStream(request);
                    request.addEndHandler(ended -> out.abandon());
                    connections.setWaiting(request.request().connection(), true);
                    return workers.executeBlocking(() -> out.fillFrom(body), false);
                })
                .onComplete(done -> connections.setWaiting(request.request().connection(), false))
                .onSuccess(rest -> {
                    if (!request.response().closed()) {
                        connections.sending(
                                request.request().connection(),
                                rest.length(),
                                request.response().end(rest));
                    }
                })
                .onFailure(failure -> {
                    if (!request.response().closed()) {
                        request.fail(failure);
                    }
                });
    }

    /** Gathers a chunk, hands it to the event loop, and waits until the network has taken it. */
    private final class ResponseStream extends OutputStream {
        private final RoutingContext request;
        private Buffer chunk = Buffer.buffer();
        private @Nullable Thread writer;
        private boolean abandoned;

        ResponseStream(RoutingContext request) {
            this.request = request;
        }

        /** Returns what is left to send. */
        Buffer fillFrom(Body body) throws IOException, InterruptedException {
            try {
                setWriter(Thread.currentThread());
                body.write(this);
                return chunk;
            } finally {
                setWriter(null);
            }
        }

        synchronized void abandon() {
            abandoned = true;
            if (writer != null) {
                writer.interrupt();
            }
        }

        @Override
        public void write(int oneByte) throws IOException {
            write(new byte[] {(byte) oneByte}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            if (chunk.appendBytes(bytes, offset, length).length() < CHUNK_BYTES) {
                return;
            }
            Buffer full = chunk;
            chunk = Buffer.buffer();
            try {
                Future<Void> sent = Future.future(taken -> {
                    if (!Contexts.run(
                            context,
                            () -> Future.succeededFuture(full)
                                    .compose(this::sendChunk)
                                    .onComplete(taken))) {
                        taken.fail("the agent is stopping");
                    }
                });
                sent.toCompletionStage().toCompletableFuture().get();
            } catch (InterruptedException | ExecutionException gone) {
                throw new IOException("the client has gone", gone);
            }
        }

        private Future<Void> sendChunk(Buffer full) {
            HttpServerResponse response = request.response();
            HttpConnection connection = request.request().connection();
            if (!response.headWritten()) {
                response.setChunked(true);
            }
            // While it is the client's turn, its time counts as idle, so one that reads nothing is dropped.
            connections.setWaiting(connection, false);
            return connections
                    .sending(connection, full.length(), response.write(full))
                    .onSuccess(taken -> connections.setWaiting(connection, true));
        }

        private synchronized void setWriter(@Nullable Thread thread) throws IOException {
            writer = thread;
            if (thread != null && abandoned) {
                throw new IOException("the client has gone");
            }
        }
    }
}
