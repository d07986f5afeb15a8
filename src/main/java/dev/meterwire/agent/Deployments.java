package dev.meterwire.agent;

import static java.util.Objects.requireNonNull;

import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** The running verticles of one kind, by id, so that a reload can restart only those that changed. */
final class Deployments<V extends VerticleBase> {
    private record Part<V>(String fingerprint, V verticle, Supplier<Future<Void>> stop) {}

    private final EventLoop loop;
    private final Map<String, Part<V>> running = new LinkedHashMap<>();

    Deployments(EventLoop loop) {
        this.loop = loop;
    }

    List<V> verticles() {
        return running.values().stream().map(Part::verticle).toList();
    }

    /** Says whether it had to be started. */
    boolean ensure(String id, String fingerprint, Supplier<V> create) {
        if (running.containsKey(id)) {
            return false;
        }
        V verticle = create.get();
        running.put(id, new Part<>(fingerprint, verticle, loop.deploy(verticle)));
        return true;
    }

    /** Stops, all at once, those that are not wanted with the fingerprint that they have. Returns their ids. */
    List<String> keepOnly(Map<String, String> fingerprints) {
        List<String> outdated = running.entrySet().stream()
                .filter(part -> !part.getValue().fingerprint().equals(fingerprints.get(part.getKey())))
                .map(Map.Entry::getKey)
                .toList();
        Future.join(outdated.stream()
                        .map(id -> requireNonNull(running.remove(id)).stop().get())
                        .toList())
                .otherwiseEmpty()
                .await();
        return outdated;
    }
}
