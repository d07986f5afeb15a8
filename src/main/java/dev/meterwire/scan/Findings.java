package dev.meterwire.scan;

import dev.meterwire.device.Models;
import dev.meterwire.device.Sighting;
import dev.meterwire.protocol.SerialFormat;
import java.util.ArrayList;
import java.util.List;

/** The instruments that a scan has found, by the format on which they answer. */
public final class Findings {
    /** An instrument, and a format on which it answers. */
    public record Find(SerialFormat format, Sighting sighting) {}

    private final List<Find> finds = new ArrayList<>();

    Findings() {}

    public boolean isEmpty() {
        return finds.isEmpty();
    }

    /** Those on the format on which the most were recognised, or on the likelier of two that are level. */
    public List<Find> line() {
        List<Find> best = List.of();
        for (SerialFormat format : finds.stream().map(Find::format).distinct().toList()) {
            List<Find> line = on(format);
            best = weight(line) > weight(best) ? line : best;
        }
        return best;
    }

    /** Those that answer only on another format than the line's, and so cannot be in its configuration. */
    public List<Find> elsewhere() {
        List<Find> known = new ArrayList<>(line());
        int onTheLine = known.size();
        for (Find find : finds) {
            if (known.stream().noneMatch(other -> isSame(find.sighting(), other.sighting()))) {
                known.add(find);
            }
        }
        return List.copyOf(known.subList(onTheLine, known.size()));
    }

    /** Says whether it is news: some instruments answer on more than one format. */
    boolean add(SerialFormat format, Sighting sighting) {
        boolean news = finds.stream().noneMatch(find -> isSame(sighting, find.sighting()));
        if (on(format).stream().noneMatch(find -> find.sighting().clashesWith(sighting))) {
            finds.add(new Find(format, sighting));
        }
        return news;
    }

    void move(SerialFormat from, SerialFormat to) {
        finds.removeIf(find -> find.format().equals(to));
        finds.replaceAll(find -> find.format().equals(from) ? new Find(to, find.sighting()) : find);
    }

    private List<Find> on(SerialFormat format) {
        List<Find> line =
                finds.stream().filter(find -> find.format().equals(format)).toList();
        return line.stream()
                .filter(find -> line.size() == 1 || !find.sighting().isAnyone())
                .toList();
    }

    private static long weight(List<Find> line) {
        return line.size()
                + line.stream()
                        .filter(find -> !Models.isGeneric(find.sighting().model()))
                        .count();
    }

    private static boolean isSame(Sighting later, Sighting earlier) {
        return later.model().equals(earlier.model())
                ? later.clashesWith(earlier) || later.isAnyone()
                : later.clashesWith(earlier) && Models.isGeneric(later.model());
    }
}
