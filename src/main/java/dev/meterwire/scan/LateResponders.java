package dev.meterwire.scan;

import dev.meterwire.protocol.ReplyParser;
import dev.meterwire.protocol.Request;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;

/** The addresses that were passed as silent, and may yet answer. Overhearing them is what lets a pass be quick. */
final class LateResponders {
    private static final int WATCHED = 16;

    private record Watched(int address, Request request, ReplyParser parser) {}

    private final Deque<Watched> watched = new ArrayDeque<>();
    private final Queue<Integer> answered = new ArrayDeque<>();

    void watch(int address, Request request) {
        if (watched.size() == WATCHED) {
            watched.remove();
        }
        watched.add(new Watched(address, request, new ReplyParser(request, false)));
    }

    void hear(byte[] bytes) {
        for (Watched one : List.copyOf(watched)) {
            one.parser().feed(bytes).ifPresent(reply -> {
                watched.remove(one);
                if (!Prober.isUnreachable(one.request(), reply)) {
                    answered.add(one.address());
                }
            });
        }
    }

    /** Takes one that has answered after all. */
    Optional<Integer> next() {
        return Optional.ofNullable(answered.poll());
    }
}
