package dev.meterwire.report;

import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One pipe's part of a gas report: its rows, their totals, and the check against the running totals. */
final class PipeSection {
    /** @param adds whether its total is a sum; otherwise it is the mean */
    private record Quantity(String name, Report.Column column, int decimals, boolean adds) {}

    private static final String MINUTES = "minutes_";
    private static final int VOLUME_DECIMALS = 3;

    /** A record is a 32-bit float, which the instrument may also have rounded to hundredths. */
    private static final double RELATIVE_ROUNDING = 1e-6;

    private static final double ROUNDING_OF_A_RECORD = 0.005;

    private final ReportBuilder report;
    private final ArchiveData data;
    private final String prefix;
    private final String title;
    private final List<LocalDateTime> starts;
    private final List<Quantity> volumes;
    private final List<Quantity> quantities = new ArrayList<>();

    PipeSection(ReportBuilder report, ArchiveData data, int pipe) {
        this.report = report;
        this.data = data;
        this.prefix = "pipe" + pipe + "_";
        this.title = report.text("pipe", pipe);
        // A row whose time has not ended is not missing yet.
        this.starts = data.boundaries().subList(0, data.boundaries().size() - 1).stream()
                .filter(start ->
                        data.records().containsKey(start) || !endOf(start).isAfter(data.now()))
                .toList();
        this.volumes = Stream.of("volume_standard", "volume_actual")
                .map(name -> new Quantity(name, report.column("column." + name, "m³"), VOLUME_DECIMALS, true))
                .toList();
        quantities.addAll(volumes);
        quantities.add(new Quantity("temperature", report.column("column.temperature", "°C"), 2, false));
        quantities.add(new Quantity("pressure", report.column(pressureKey(), "MPa"), 4, false));
        faultNames().forEach(name -> {
            String fault = report.language.textOr("column." + name, name.substring(MINUTES.length()));
            quantities.add(new Quantity(name, new Report.Column(report.text("column.minutes", fault), true), 0, true));
        });
    }

    Report.Section build() {
        List<Report.Column> columns = new ArrayList<>(List.of(report.firstColumn()));
        quantities.forEach(quantity -> columns.add(quantity.column()));
        columns.add(report.column("column.remark", ""));
        List<String> common = commonQualities();
        List<Report.Row> rows =
                new ArrayList<>(starts.stream().map(start -> row(start, common)).toList());
        int missing = (int) starts.stream().filter(this::lacksVolume).count();
        boolean ended = starts.size() == data.boundaries().size() - 1;
        rows.add(report.total(
                title,
                quantities.stream().map(quantity -> total(quantity, starts)).toList(),
                missing,
                ended,
                List.of()));

        List<Report.Table> tables = new ArrayList<>(List.of(new Report.Table("", columns, rows)));
        List<Report.Row> checks = volumes.stream().flatMap(this::check).toList();
        if (!checks.isEmpty()) {
            tables.add(new Report.Table(report.text("check"), checkColumns(), checks));
        }
        return new Report.Section(title, tables, notes(rows, missing, common));
    }

    /** Names each of the row's values that is not a measurement. */
    private List<String> qualities(LocalDateTime start) {
        List<String> remarks = new ArrayList<>();
        for (Quantity quantity : quantities) {
            Value value = value(data.records(), start, quantity.name());
            if (value != null && value.quality() != Quality.GOOD) {
                String name = quantity.column().narrow() ? "faults" : quantity.name();
                remarks.add(report.text("short." + name) + ": "
                        + report.text("quality." + value.quality().keyword()));
            }
        }
        return remarks.stream().distinct().toList();
    }

    /** What is true of every record, as for a pipe without a thermometer, is said once, under the table. */
    private List<String> commonQualities() {
        List<List<String>> rows = starts.stream()
                .filter(start -> !lacksVolume(start))
                .map(this::qualities)
                .toList();
        return rows.size() < 2
                ? List.of()
                : rows.get(0).stream()
                        .filter(remark -> rows.stream().allMatch(row -> row.contains(remark)))
                        .toList();
    }

    private Report.Row row(LocalDateTime start, List<String> common) {
        List<Cell> cells = new ArrayList<>(List.of(report.period.cell(start)));
        quantities.forEach(quantity -> cells.add(cell(value(data.records(), start, quantity.name()), quantity)));
        List<String> remarks = new ArrayList<>(qualities(start));
        remarks.removeAll(common);
        ArchiveRecord record = data.records().get(start);
        if (record == null || value(data.records(), start, volumes.get(0).name()) == null) {
            remarks.add(report.text("missing"));
        } else if (!record.period().equals(start)) {
            remarks.add(report.text("other_hour", record.period().toLocalTime()));
        }
        cells.add(new Cell.Text(String.join("; ", remarks)));
        return new Report.Row(cells, false, lacksVolume(start));
    }

    private Cell total(Quantity quantity, List<LocalDateTime> rows) {
        List<Cell.Amount> amounts = rows.stream()
                .map(start -> cell(value(data.records(), start, quantity.name()), quantity))
                .filter(Cell.Amount.class::isInstance)
                .map(Cell.Amount.class::cast)
                .toList();
        if (amounts.isEmpty()) {
            return Cell.Text.EMPTY;
        }
        double sum = amounts.stream()
                .map(amount -> BigDecimal.valueOf(amount.value()))
                .reduce(BigDecimal.ZERO, BigDecimal::add)
                .doubleValue();
        return new Cell.Amount(
                quantity.adds() ? sum : Math.rint(sum / amounts.size() * 1e6) / 1e6,
                quantity.decimals(),
                amounts.stream().anyMatch(Cell.Amount::substituted));
    }

    /** Compares over the longest stretch of rows that has a running total at both ends. */
    private Stream<Report.Row> check(Quantity volume) {
        List<LocalDateTime> known = data.boundaries().stream()
                .filter(edge -> starts.contains(edge) || starts.contains(edge.minus(1, report.period.step())))
                .filter(edge -> value(data.totals(), edge, volume.name()) instanceof Value.Numeric)
                .toList();
        if (known.size() < 2) {
            return Stream.empty();
        }
        LocalDateTime from = known.get(0);
        LocalDateTime to = known.get(known.size() - 1);
        List<LocalDateTime> rows = starts.stream()
                .filter(start -> !start.isBefore(from) && start.isBefore(to))
                .toList();
        BigDecimal sum = BigDecimal.valueOf(total(volume, rows) instanceof Cell.Amount amount ? amount.value() : 0);
        BigDecimal difference = runningTotal(to, volume).subtract(runningTotal(from, volume));
        double discrepancy = difference.subtract(sum).doubleValue();
        boolean agrees = Math.abs(discrepancy)
                <= RELATIVE_ROUNDING * sum.abs().doubleValue() + ROUNDING_OF_A_RECORD * (rows.size() + 1);
        String verdict = report.text(
                agrees ? "check.agrees" : rows.stream().anyMatch(this::lacksVolume) ? "check.gaps" : "check.differs");
        if (!agrees) {
            report.warn(
                    title,
                    volume.column().title() + ": " + verdict + ": "
                            + report.language.number(discrepancy, VOLUME_DECIMALS));
        }
        List<Cell> cells = new ArrayList<>(
                List.of(new Cell.Text(volume.column().title()), new Cell.Time(from), new Cell.Time(to)));
        Stream.of(runningTotal(from, volume), runningTotal(to, volume), difference, sum, difference.subtract(sum))
                .forEach(number -> cells.add(new Cell.Amount(number.doubleValue(), VOLUME_DECIMALS)));
        cells.add(new Cell.Text(verdict));
        return Stream.of(new Report.Row(cells, false, !agrees));
    }

    private List<Report.Column> checkColumns() {
        return Stream.of(
                        "quantity",
                        "from",
                        "to",
                        "total_before",
                        "total_after",
                        "difference",
                        "sum",
                        "deviation",
                        "remark")
                .map(name -> report.column("column." + name, ""))
                .toList();
    }

    private List<String> notes(List<Report.Row> rows, int missing, List<String> common) {
        List<String> notes = new ArrayList<>(List.of(report.text("note.means")));
        if (!common.isEmpty()) {
            notes.add(report.text("note.every_row", String.join("; ", common)));
        }
        if (rows.stream()
                .flatMap(row -> row.cells().stream())
                .anyMatch(cell -> cell instanceof Cell.Amount amount && amount.substituted())) {
            notes.add(report.text("note.substituted"));
        }
        if (missing > 0 && data.failure() != null) {
            notes.add(report.text("note.unread", data.failure()));
            report.warn(title, report.text("note.unread", data.failure()));
        }
        return notes;
    }

    /** Names the kind of pressure, if all the records agree on it. */
    private String pressureKey() {
        List<String> kinds = starts.stream()
                .map(start -> value(data.records(), start, "pressure_kind"))
                .filter(Value.Text.class::isInstance)
                .map(kind -> Objects.requireNonNull(kind).display())
                .distinct()
                .toList();
        return kinds.size() == 1 ? "column.pressure_" + kinds.get(0) : "column.pressure";
    }

    private List<String> faultNames() {
        return data.records().values().stream()
                .flatMap(record -> record.values().keySet().stream())
                .filter(name -> name.startsWith(prefix + MINUTES))
                .map(name -> name.substring(prefix.length()))
                .distinct()
                .toList();
    }

    private boolean lacksVolume(LocalDateTime start) {
        return volumes.stream()
                .anyMatch(
                        volume -> !(cell(value(data.records(), start, volume.name()), volume) instanceof Cell.Amount));
    }

    private BigDecimal runningTotal(LocalDateTime edge, Quantity volume) {
        return BigDecimal.valueOf(Objects.requireNonNull(value(data.totals(), edge, volume.name()))
                .number()
                .orElseThrow());
    }

    private @Nullable Value value(Map<LocalDateTime, ArchiveRecord> records, LocalDateTime at, String name) {
        ArchiveRecord record = records.get(at);
        return record == null ? null : record.values().get(prefix + name);
    }

    private LocalDateTime endOf(LocalDateTime start) {
        return start.plus(1, report.period.step());
    }

    private static Cell cell(@Nullable Value value, Quantity quantity) {
        return value == null || value.number().isEmpty()
                ? Cell.Text.EMPTY
                : new Cell.Amount(
                        value.number().getAsDouble(), quantity.decimals(), value instanceof Value.Substituted);
    }
}
