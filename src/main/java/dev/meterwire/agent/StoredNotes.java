package dev.meterwire.agent;

import dev.meterwire.runtime.Contexts;
import dev.meterwire.runtime.Notes;
import dev.meterwire.store.Store;
import io.vertx.core.Context;
import io.vertx.core.Future;
import java.util.Optional;

/** The store's notes, for the event loop. */
record StoredNotes(Store store, Context context) implements Notes {
    @Override
    public Optional<String> get(String name) {
        return store.note(name);
    }

    @Override
    public Future<Void> put(String name, String value) {
        return Contexts.bring(store.putNote(name, value), context);
    }

    @Override
    public void putSoon(String name, String value) {
        store.putNoteSoon(name, value);
    }

    @Override
    public void remove(String name) {
        store.removeNote(name);
    }
}
