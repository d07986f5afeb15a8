package dev.meterwire.device.vkg2;

import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * How far collection has come, and in which archive. It is stored with each record as {@code key=value} words. Later
 * releases must read what this one wrote: add keys, and never change the meaning of one.
 *
 * @param instrument the fingerprint of its details
 * @param resets each pipe's reset date, as the instrument last gave it
 * @param starts the first hour at which each pipe can have records: that of its reset, unless the clock has since been
 *     set to before it. Absent if not known
 * @param nextHours for each kind, the hour after the last record that was published
 */
record Position(
        String instrument,
        Map<Integer, LocalDateTime> resets,
        Map<Integer, LocalDateTime> starts,
        Map<ArchiveKind, LocalDateTime> nextHours) {
    private static final String INSTRUMENT = "instrument";
    private static final String RESET = "reset";
    private static final String START = "start";

    /** What cannot be read counts as absent, which at worst collects records again. */
    static Position parse(String text) {
        Map<String, String> words = new HashMap<>();
        for (String word : text.split(" ", -1)) {
            String[] pair = word.split("=", 2);
            if (pair.length == 2) {
                words.put(pair[0], pair[1]);
            }
        }
        List<Integer> pipes = IntStream.rangeClosed(1, Pipe.COUNT).boxed().toList();
        return new Position(
                words.getOrDefault(INSTRUMENT, ""),
                dates(words, pipes, pipe -> RESET + pipe),
                dates(words, pipes, pipe -> START + pipe),
                dates(words, List.of(ArchiveKind.values()), ArchiveKind::keyword));
    }

    String format() {
        StringJoiner words = new StringJoiner(" ").add(INSTRUMENT + "=" + instrument);
        new TreeMap<>(resets).forEach((pipe, date) -> words.add(RESET + pipe + "=" + date));
        new TreeMap<>(starts).forEach((pipe, date) -> words.add(START + pipe + "=" + date));
        new TreeMap<>(nextHours).forEach((kind, date) -> words.add(kind.keyword() + "=" + date));
        return words.toString();
    }

    /** Another instrument starts over. */
    Position in(String fingerprint) {
        return fingerprint.equals(instrument) ? this : new Position(fingerprint, Map.of(), Map.of(), Map.of());
    }

    /** What follows a new reset is new, whatever was collected under those dates before. */
    Position afterResets(ArchiveExtent extent) {
        Position position = this;
        for (Map.Entry<Integer, LocalDateTime> reset : extent.resets().entrySet()) {
            if (!reset.getValue().equals(resets.get(reset.getKey()))) {
                position = position.afterReset(reset.getKey(), reset.getValue(), extent);
            }
        }
        return position;
    }

    boolean isAheadOf(ArchiveExtent extent) {
        return nextHours.values().stream().anyMatch(extent::isInTheFuture);
    }

    /** The clock was set back, so the records are written again from the one whose period holds that hour. */
    Position setBackTo(LocalDateTime hour) {
        Map<ArchiveKind, LocalDateTime> earlier = new HashMap<>(nextHours);
        earlier.replaceAll((kind, nextHour) -> Dates.earlier(nextHour, hour.minusHours(kind.hoursApart - 1L)));
        return new Position(instrument, resets, noLaterThan(hour, starts), earlier);
    }

    Position after(ArchiveKind kind, LocalDateTime published) {
        return new Position(instrument, resets, starts, with(nextHours, kind, published.plusHours(1)));
    }

    /** Those of the pipes that had been started by then. */
    List<Pipe> startedBy(LocalDateTime date, List<Pipe> pipes) {
        return pipes.stream().filter(pipe -> !startOf(pipe).isAfter(date)).toList();
    }

    /** Before this none of the pipes has a record. */
    LocalDateTime firstStart(List<Pipe> pipes) {
        return pipes.stream().map(this::startOf).min(Comparator.naturalOrder()).orElse(LocalDateTime.MIN);
    }

    private LocalDateTime startOf(Pipe pipe) {
        return starts.getOrDefault(pipe.number(), LocalDateTime.MIN);
    }

    private Position afterReset(int pipe, LocalDateTime date, ArchiveExtent extent) {
        LocalDateTime hour = Dates.hourOf(date);
        Map<Integer, LocalDateTime> newStarts = with(starts, pipe, hour);
        if (extent.isInTheFuture(hour)) {
            // The clock was set back after the reset, so that date says nothing about the records.
            newStarts.remove(pipe);
        }
        return new Position(instrument, with(resets, pipe, date), newStarts, noLaterThan(hour, nextHours));
    }

    private static <K> Map<K, LocalDateTime> with(Map<K, LocalDateTime> dates, K key, LocalDateTime date) {
        Map<K, LocalDateTime> changed = new HashMap<>(dates);
        changed.put(key, date);
        return changed;
    }

    private static <K> Map<K, LocalDateTime> noLaterThan(LocalDateTime limit, Map<K, LocalDateTime> dates) {
        Map<K, LocalDateTime> changed = new HashMap<>(dates);
        changed.replaceAll((key, date) -> Dates.earlier(date, limit));
        return changed;
    }

    private static <K> Map<K, LocalDateTime> dates(Map<String, String> words, List<K> keys, Function<K, String> name) {
        Map<K, LocalDateTime> dates = new HashMap<>();
        keys.forEach(key -> date(words.getOrDefault(name.apply(key), "")).ifPresent(date -> dates.put(key, date)));
        return dates;
    }

    private static Optional<LocalDateTime> date(String text) {
        try {
            return Optional.of(LocalDateTime.parse(text));
        } catch (DateTimeException notADate) {
            return Optional.empty();
        }
    }
}
