package dev.meterwire.web;

import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.StoreStatus;
import dev.meterwire.json.EventJson;
import dev.meterwire.json.Json;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.OutputQueue;
import dev.meterwire.runtime.Site;
import dev.meterwire.runtime.WallClock;
import dev.meterwire.store.Store;
import io.vertx.ext.web.RoutingContext;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** What every page of the console must show: the agent's own troubles, and the alarms. It is small on any site. */
final class StatusApi {
    /** The store's note of the moment up to which a demo has made up its history, in epoch milliseconds. */
    private static final String SIMULATED_UNTIL = "simulated_until";

    private static final Comparator<AlarmStatus> MOST_URGENT_FIRST = Comparator.comparing((AlarmStatus alarm) ->
                    List.of(AlarmStatus.State.ACTIVE, AlarmStatus.State.UNKNOWN, AlarmStatus.State.CLEAR)
                            .indexOf(alarm.state()))
            .thenComparing(AlarmStatus::severity, Comparator.reverseOrder());

    private final String agent;
    private final Site site;
    private final Store store;
    private final Clock clock;
    private final Responses responses;

    StatusApi(String agent, Site site, Store store, Clock clock, Responses responses) {
        this.agent = agent;
        this.site = site;
        this.store = store;
        this.clock = clock;
        this.responses = responses;
    }

    void status(RoutingContext request) {
        boolean readOnly = AccessControl.isReadOnly(request);
        responses.object(request, out -> {
            long now = clock.millis();
            List<AlarmStatus> alarms = alarms();
            out.writeStringField("agent", agent);
            out.writeNumberField("ts", now);
            out.writeBooleanField("clock_set", WallClock.isSet(now));
            out.writeStringField(
                    "store_fault", site.store().map(StoreStatus::fault).orElse(null));
            out.writeNumberField("log_lines_dropped", OutputQueue.dropped());
            out.writeBooleanField("read_only", readOnly);
            Optional<String> simulatedUntil = store.note(SIMULATED_UNTIL);
            if (simulatedUntil.isPresent()) {
                out.writeNumberField(SIMULATED_UNTIL, Long.parseLong(simulatedUntil.get()));
            }
            out.writeNumberField("alarms", alarms.size());
            Json.objects(
                    out,
                    "active_alarms",
                    alarms.stream()
                            .filter(alarm -> alarm.state() == AlarmStatus.State.ACTIVE)
                            .toList(),
                    alarm -> EventJson.of(alarm).write(out));
        });
    }

    void alarms(RoutingContext request) {
        responses.object(
                request,
                out -> Json.objects(
                        out, "alarms", alarms(), alarm -> EventJson.of(alarm).write(out)));
    }

    private List<AlarmStatus> alarms() {
        return site.alarms().stream().sorted(MOST_URGENT_FIRST).toList();
    }
}
