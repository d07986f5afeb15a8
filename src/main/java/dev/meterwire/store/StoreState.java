package dev.meterwire.store;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** What a {@link Store} holds in memory, and shares with its {@link Storage}. Each part is safe from any thread. */
record StoreState(
        StoreMetadata metadata,
        StoreHealth health,
        WriteBuffer buffer,
        Retention retention,
        List<Store.Watcher> watchers)
        implements Store.Watcher {
    static StoreState empty(StoreConfig config) {
        StoreMetadata metadata = new StoreMetadata();
        return new StoreState(
                metadata,
                new StoreHealth(metadata),
                new WriteBuffer(),
                new Retention(metadata, config),
                new CopyOnWriteArrayList<>());
    }

    @Override
    public void committed(Lane lane, List<Entry> entries) {
        watchers.forEach(watcher -> watcher.committed(lane, entries));
    }

    @Override
    public void redated() {
        watchers.forEach(Store.Watcher::redated);
    }
}
