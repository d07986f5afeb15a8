package dev.meterwire.web;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.Command;
import dev.meterwire.event.Durable;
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
import java.util.function.Predicate;

/** The records of commands and of alarms' changes, newest first. The store keeps both in one lane. */
final class AuditApi {
    private static final long DEFAULT_RECORDS = 50;
    private static final long MOST_RECORDS = 200;
    /** How many entries one request looks through. */
    private static final int DEEPEST_SEARCH = 10_000;

    private final StoreReader reader;
    private final Responses responses;
    private final ConcurrencyLimit searches = new ConcurrencyLimit(8, "searches of the audit record");

    AuditApi(StoreReader reader, Responses responses) {
        this.reader = reader;
        this.responses = responses;
    }

    void commands(RoutingContext request) {
        Query query = new Query(request, "device", "from", "to", "after", "before", "limit");
        Optional<String> device = query.text("device");
        answer(
                request,
                query,
                event -> event instanceof Result result
                        && device.map(result.command().device()::equals).orElse(true));
    }

    void alarmChanges(RoutingContext request) {
        answer(request, new Query(request, "from", "to", "after", "before", "limit"), AlarmStatus.class::isInstance);
    }

    private void answer(RoutingContext request, Query query, Predicate<Durable> wanted) {
        Search search = new Search(query, wanted);
        searches.run(() -> reader.repeat(search::step))
                .onFailure(request::fail)
                .onSuccess(done -> responses.object(request, search::write));
    }

    private static void write(JsonGenerator out, Entry entry) throws IOException {
        out.writeNumberField("number", entry.id());
        if (entry.event() instanceof Result result) {
            write(out, result);
        } else if (entry.event() instanceof AlarmStatus alarm) {
            EventJson.of(alarm).write(out);
        }
    }

    private static void write(JsonGenerator out, Result result) throws IOException {
        Command command = result.command();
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
        private final long head = reader.head(Lane.RESULTS);
        private final List<Entry> found = new ArrayList<>();
        private final Predicate<Durable> wanted;
        private final long limit;
        private final long after;
        private final long floor;
        /** The newest id that has not been looked at. */
        private long next;

        Search(Query query, Predicate<Durable> ofKind) {
            long from = query.whole("from", 0, Long.MAX_VALUE).orElse(Long.MIN_VALUE);
            long to = query.whole("to", 0, Long.MAX_VALUE).orElse(Long.MAX_VALUE);
            wanted = ofKind.and(event -> event.ts() >= from && event.ts() <= to);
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
            return reader.read(Lane.RESULTS, from, (int) (next - from)).map(page -> {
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
            if (wanted.test(entry.event())) {
                found.add(entry);
                next = found.size() == limit ? entry.id() - 1 : next;
            }
        }

        void write(JsonGenerator out) throws IOException {
            out.writeNumberField("newest", head);
            if (next > after) {
                out.writeNumberField("more_before", next + 1);
            }
            Json.objects(out, "records", found, entry -> AuditApi.write(out, entry));
        }
    }
}
