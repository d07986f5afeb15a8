package dev.meterwire.mqtt.json;

import dev.meterwire.mqtt.Bridge;
import java.util.Collection;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** A set of names that is kept across restarts, in one of the broker's notes. */
record NameList(Bridge.Notes notes, String note) {
    Set<String> get() {
        return notes.get(note).orElse("").lines().collect(Collectors.toCollection(TreeSet::new));
    }

    void set(Set<String> names) {
        if (!names.equals(get())) {
            notes.put(note, String.join("\n", new TreeSet<>(names)));
        }
    }

    void add(Collection<String> more) {
        Set<String> names = get();
        names.addAll(more);
        set(names);
    }

    void remove(Collection<String> gone) {
        Set<String> names = get();
        names.removeAll(gone);
        set(names);
    }
}
