package dev.meterwire.web;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.meterwire.event.Command;
import dev.meterwire.event.Order;
import dev.meterwire.event.Result;
import dev.meterwire.json.EventJson;
import dev.meterwire.json.Json;
import dev.meterwire.store.Entry;
import dev.meterwire.store.Lane;
import io.vertx.core.Future;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The record of commands, newest first, from the store. */
final class AuditApi {
    private static final long DEFAULT_RECORDS = 50;
    private static final long MOST_RECORDS = 200;
    /** How many results one request looks through for a device's. */
    private static final int DEEPEST_SEARCH = 10_000;

    private final StoreReader lanes;
    private final Responses replies;
    private final ConcurrencyLimit searches = new ConcurrencyLimit(8, "searches of the audit record");

    AuditApi(StoreReader lanes, Responses replies) {
        this.lanes = lanes;
        this.replies = replies;
    }

    void list(RoutingContext request) {
        Search search = new Search(new Query(request, "device", "after", "before", "limit"));
        searches.run(() -> lanes.repeat(search::step))
                .onFailure(request::fail)
                .onSuccess(done -> replies.object(request, search::write));
    }

    private static void write(JsonGenerator out, long number, Result result) throws IOException {
        Command command = result.command();
        out.writeNumberField("number", number);
        out.writeStringField("device", command.device());
        out.writeStringField("origin", command.origin().kind().keyword());
        out.writeStringField("from", command.origin().name());
        if (command.order() instanceof Order.Write write) {
            EventJson.values(out, "set", write.values());
        } else if (command.order() instanceof Order.Run run) {
            out.writeStringField("action", run.action());
            EventJson.values(out, "args", run.arguments());
        }
        EventJson.values(out, "before", result.before());
        EventJson.of(result).write(out);
    }

    /** Walks back through the lane, a page at a time. */
    private final class Search {
        private final long head = lanes.head(Lane.RESULTS);
        private final List<Entry> found = new ArrayList<>();
        private final Optional<String> device;
        private final long limit;
        private final long after;
        private final long floor;
        /** The newest id that has not been looked at. */
        private long next;

        Search(Query query) {
            device = query.text("device");
            limit = query.whole("limit", 1, MOST_RECORDS).orElse(DEFAULT_RECORDS);
            after = query.after();
            next = Math.min(head, query.whole("before", 1, Long.MAX_VALUE).orElse(Long.MAX_VALUE) - 1);
            floor = Math.max(after, next - DEEPEST_SEARCH);
        }

        Future<Boolean> step() {
            if (next <= floor || found.size() == limit) {
                return Future.succeededFuture(false);
            }
            long from = Math.max(floor, next - StoreReader.PAGE);
            return lanes.read(Lane.RESULTS, from, (int) (next - from)).map(page -> {
                List<Entry> entries = page.entries().stream()
                        .filter(entry -> entry.id() <= next)
                        .toList();
                // The store drops the oldest first, so there is nothing before an empty page.
                next = entries.isEmpty() ? after : from;
                for (int i = entries.size() - 1; i >= 0 && found.size() < limit; i--) {
                    take(entries.get(i));
                }
                return true;
            });
        }

        private void take(Entry entry) {
            if (device.isEmpty()
                    || device.get().equals(((Result) entry.event()).command().device())) {
                found.add(entry);
                next = found.size() == limit ? entry.id() - 1 : next;
            }
        }

        void write(JsonGenerator out) throws IOException {
            out.writeNumberField("newest", head);
            if (next > after) {
                out.writeNumberField("more_before", next + 1);
            }
            Json.objects(out, "records", found, entry -> AuditApi.write(out, entry.id(), (Result) entry.event()));
        }
    }
}
