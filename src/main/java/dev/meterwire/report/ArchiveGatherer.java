package dev.meterwire.report;

import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Value;
import dev.meterwire.store.History;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Clock;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gathers one report's archive records: first from the store, and then from the instrument those that it lacks. */
final class ArchiveGatherer {
    private static final String DAILY = "daily";
    private static final String HOURLY = "hourly";
    private static final String TOTALS = "totals";

    private final String device;
    private final History history;
    private final Instrument instrument;
    private final ReportPeriod period;
    private final Clock clock;
    private final String kind;
    private final NavigableMap<LocalDateTime, ArchiveRecord> records = new TreeMap<>();
    private final NavigableMap<LocalDateTime, ArchiveRecord> totals = new TreeMap<>();
    private @Nullable String failure;
    private int fetched;

    ArchiveGatherer(String device, History history, Instrument instrument, ReportPeriod period, Clock clock) {
        this.device = device;
        this.history = history;
        this.instrument = instrument;
        this.period = period;
        this.clock = clock;
        this.kind = period.isMonth() ? DAILY : HOURLY;
    }

    ArchiveData gather(Reports.Progress progress) throws IOException, InterruptedException {
        Integer reportHour = reportHour();
        List<LocalDateTime> boundaries = period.boundaries(reportHour == null ? 0 : reportHour);
        List<LocalDateTime> starts = boundaries.subList(0, boundaries.size() - 1);
        LocalDateTime end = boundaries.get(starts.size());
        Consumer<ArchiveRecord> keep = record -> keep(record, boundaries);
        stored(kind, starts.get(0).minusDays(1), end.plusDays(1)).forEach(keep);
        stored(TOTALS, starts.get(0).minusHours(1), end).forEach(keep);

        List<LocalDateTime> lacking =
                starts.stream().filter(start -> !isWhole(records.get(start))).toList();
        boolean asks = !lacking.isEmpty()
                && (records.isEmpty() || !lacking.get(0).plus(1, period.step()).isAfter(now()));
        for (List<LocalDateTime> run : asks ? runs(lacking) : List.<List<LocalDateTime>>of()) {
            fetch(kind, run.get(0), run.get(run.size() - 1), keep.andThen(record -> {
                fetched++;
                progress.show(
                        Math.min(1, (double) fetched / lacking.size()),
                        record.period() + ", record " + fetched + " of " + lacking.size());
            }));
        }
        if (records.isEmpty() && failure != null) {
            throw new IOException(
                    "nothing is stored for " + period.label() + ", and the instrument was not read: " + failure);
        }
        String whyMissing = failure;
        // A report that is wholly in the store does not call the instrument only for totals that it never collects.
        if (!records.isEmpty() && (asks || !totals.isEmpty())) {
            for (LocalDateTime edge :
                    List.of(records.firstKey(), records.lastKey().plus(1, period.step()))) {
                if (!totals.containsKey(edge)) {
                    fetch(TOTALS, edge.minusHours(1), edge.minusHours(1), keep);
                }
            }
        }
        return new ArchiveData(reportHour, boundaries, records, totals, now(), whyMissing);
    }

    /** The one with which the period's own records were made, and failing those the present one. */
    private @Nullable Integer reportHour() throws IOException, InterruptedException {
        List<LocalDateTime> days = period.boundaries(0);
        List<ArchiveRecord> daily =
                stored(DAILY, days.get(0), days.get(days.size() - 1).minusHours(1));
        if (daily.isEmpty()) {
            Value told = instrument.description().identity().get("report_hour");
            if (told != null) {
                return (int) told.number().orElse(0) % 24;
            }
            daily = stored(DAILY, days.get(0).minusMonths(1), days.get(0).plusMonths(1));
        }
        return daily.isEmpty() ? null : daily.get(daily.size() - 1).period().getHour();
    }

    /** A record's date is taken as the start of its period, so a running total stands at the end of its hour. */
    private void keep(ArchiveRecord record, List<LocalDateTime> boundaries) {
        if (record.kind().equals(TOTALS)) {
            totals.put(record.period().plusHours(1), record);
            return;
        }
        // A day keeps its row even if the report hour has been changed since.
        LocalDateTime row =
                period.isMonth() ? record.period().with(boundaries.get(0).toLocalTime()) : record.period();
        int index = boundaries.indexOf(row);
        boolean inPeriod = record.kind().equals(kind) && index >= 0 && index < boundaries.size() - 1;
        if (inPeriod && (row.equals(record.period()) || !records.containsKey(row))) {
            records.put(row, record);
        }
    }

    private void fetch(String archive, LocalDateTime from, LocalDateTime to, Consumer<ArchiveRecord> found)
            throws IOException, InterruptedException {
        if (failure != null) {
            return;
        }
        Outcome outcome = instrument.readArchive(archive, from, to, found);
        if (outcome.reason() == Reason.INTERRUPTED) {
            throw new InterruptedIOException(outcome.message());
        }
        // A record that it refuses is only missing; the others may still be had.
        if (!outcome.isApplied() && outcome.reason() != Reason.REFUSED) {
            failure = outcome.message();
        }
    }

    private List<List<LocalDateTime>> runs(List<LocalDateTime> starts) {
        List<List<LocalDateTime>> runs = new ArrayList<>();
        for (LocalDateTime start : starts) {
            if (!starts.contains(start.minus(1, period.step()))) {
                runs.add(new ArrayList<>());
            }
            runs.get(runs.size() - 1).add(start);
        }
        return runs;
    }

    /** On the instrument's clock, whose offset from UTC any record shows. */
    private LocalDateTime now() {
        return newest(records.values())
                .map(record -> record.period().plus(Duration.ofMillis(clock.millis() - record.ts())))
                .orElseGet(() -> LocalDateTime.now(clock));
    }

    private static Optional<ArchiveRecord> newest(Collection<ArchiveRecord> records) {
        return records.stream().max(Comparator.comparing(ArchiveRecord::period));
    }

    private List<ArchiveRecord> stored(String archive, LocalDateTime from, LocalDateTime to) {
        try (Stream<ArchiveRecord> found = history.archive(device, archive, from, to)) {
            return found.toList();
        }
    }

    private static boolean isWhole(@Nullable ArchiveRecord record) {
        return record != null
                && record.values().entrySet().stream()
                        .noneMatch(value ->
                                value.getKey().contains("_volume_") && value.getValue() instanceof Value.Fault);
    }
}
