package dev.meterwire.store;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Gives each state as it stood at the start of a range, and then its changes. */
final class ChangeReader implements DeviceHistory.Batches<StateChange> {
    private final HistoryQuery query;
    private final DeviceHistory.Batches<Sample> samples;
    private final States states = new States();
    private final Map<String, StateChange> atStart = new LinkedHashMap<>();

    ChangeReader(DeviceHistory history, HistoryQuery query) {
        this.query = query;
        long from = Math.min(
                history.rowAt(HistoryTable.STATES, query.from()).orElse(query.from()),
                history.oldestInJournal().orElse(query.from()));
        this.samples = history.samples(HistoryTable.STATES, from, query.to());
    }

    @Override
    public @Nullable List<StateChange> next() {
        List<Sample> batch = samples.next();
        List<StateChange> changes = new ArrayList<>();
        if (batch == null) {
            takeThoseAtStart(changes);
            return changes.isEmpty() ? null : changes;
        }
        for (Sample sample : batch) {
            states.follow(sample, change -> {
                if (query.wants(change.point()) && change.ts() <= query.from()) {
                    atStart.put(change.point(), new StateChange(query.from(), change.point(), change.value()));
                } else if (query.wants(change.point())) {
                    takeThoseAtStart(changes);
                    changes.add(change);
                }
            });
        }
        return changes;
    }

    private void takeThoseAtStart(List<StateChange> changes) {
        changes.addAll(atStart.values());
        atStart.clear();
    }
}
