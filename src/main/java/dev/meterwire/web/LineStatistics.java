package dev.meterwire.web;

import dev.meterwire.event.Exchanged;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Site;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What has lately passed on each line: its load, its devices' counts, and its last frames. For the event loop. */
final class LineStatistics {
    /** The lines share this many frames, and as many failures. */
    private static final int FRAMES_IN_ALL = 1024;

    private static final int MOST_FRAMES = 100;

    /** A line whose frames were asked for keeps the most of them for this many ticks, however many lines there are. */
    private static final int WATCH_TICKS = 60;

    private static final int MOST_WATCHED = 8;
    private static final int LOAD_TICKS = 10;

    /** @param number rises by one for each exchange on the line */
    record Frame(long number, Exchanged exchange) {}

    /**
     * @param load the share of the last ten seconds that the line was busy
     * @param failures those without a valid reply; a refusal is a reply, and the usual one for a gap in an archive
     */
    record Summary(double load, long exchanges, long failures) {}

    /**
     * @param endings for each device, how many exchanges ended in each way, by ordinal
     * @param failures and refusals are kept apart, since on a fast line they would be gone before anyone looked
     */
    record Detail(Map<String, long[]> endings, List<Frame> frames, List<Frame> failures) {}

    private record Busy(long at, long nanos) {}

    private static final class Counts {
        final Map<String, long[]> endings = new LinkedHashMap<>();
        final Deque<Frame> frames = new ArrayDeque<>();
        final Deque<Frame> failures = new ArrayDeque<>();
        final Deque<Busy> history = new ArrayDeque<>();
        long exchanged;
        long failed;
        long busyNanos;
    }

    private final Site site;
    private final Clock clock;
    private final Map<String, Counts> lines = new HashMap<>();

    /** The ticks that each watched line has left. */
    private final Map<String, Integer> watched = new HashMap<>();

    LineStatistics(Site site, Clock clock) {
        this.site = site;
        this.clock = clock;
    }

    void add(Exchanged exchange) {
        Counts line = countsOf(exchange.line());
        Frame frame = new Frame(++line.exchanged, exchange);
        int room = watched.containsKey(exchange.line())
                ? MOST_FRAMES
                : Math.max(1, Math.min(MOST_FRAMES, FRAMES_IN_ALL / lines.size()));
        line.busyNanos += exchange.lineTime().toNanos();
        line.endings
                .computeIfAbsent(exchange.device(), id -> new long[Exchanged.Ending.values().length])[
                index(exchange.ending())]++;
        keep(line.frames, frame, room);
        if (exchange.ending() != Exchanged.Ending.OK) {
            line.failed += exchange.ending() == Exchanged.Ending.REFUSED ? 0 : 1;
            keep(line.failures, frame, room);
        }
    }

    /** Notes the load, and forgets what a reload took away. */
    void tick() {
        watched.replaceAll((id, ticks) -> ticks - 1);
        watched.values().removeIf(ticks -> ticks == 0);
        lines.keySet().removeIf(id -> site.line(id).isEmpty());
        lines.forEach((id, line) -> {
            keep(line.history, new Busy(clock.nanos(), line.busyNanos), LOAD_TICKS + 1);
            line.endings
                    .keySet()
                    .removeIf(device -> site.device(device)
                            .filter(view -> view.meta().line().equals(id))
                            .isEmpty());
        });
    }

    Summary summary(String id) {
        Counts line = countsOf(id);
        Busy first = line.history.getFirst();
        Busy last = line.history.getLast();
        double load = (double) (last.nanos() - first.nanos()) / Math.max(1, last.at() - first.at());
        return new Summary(Math.min(1, load), line.exchanged, line.failed);
    }

    /** A copy, with the frames that came after the given number. */
    Detail detail(String id, long after) {
        if (watched.size() < MOST_WATCHED || watched.containsKey(id)) {
            watched.put(id, WATCH_TICKS);
        }
        Counts line = countsOf(id);
        Map<String, long[]> endings = new LinkedHashMap<>();
        line.endings.forEach((device, counts) -> endings.put(device, counts.clone()));
        return new Detail(endings, since(line.frames, after), since(line.failures, after));
    }

    @SuppressWarnings("EnumOrdinal") // The array is made from the same enumeration, and is never stored.
    static int index(Exchanged.Ending ending) {
        return ending.ordinal();
    }

    private Counts countsOf(String id) {
        return lines.computeIfAbsent(id, absent -> {
            Counts line = new Counts();
            line.history.add(new Busy(clock.nanos(), 0));
            return line;
        });
    }

    private static List<Frame> since(Deque<Frame> frames, long after) {
        return frames.stream().filter(frame -> frame.number() > after).toList();
    }

    private static <T> void keep(Deque<T> recent, T newest, int room) {
        recent.add(newest);
        while (recent.size() > room) {
            recent.remove();
        }
    }
}
