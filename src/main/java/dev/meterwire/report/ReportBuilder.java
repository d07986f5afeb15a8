package dev.meterwire.report;

import dev.meterwire.event.Description;
import dev.meterwire.event.Value;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** What every kind of report has in common: its heading, and the wording of a total that is incomplete. */
final class ReportBuilder {
    final ReportPeriod period;
    final Language language;
    private final String device;
    private final LocalDateTime now;
    private final List<Report.Fact> facts = new ArrayList<>();
    private final List<Report.Section> sections = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private boolean complete = true;

    ReportBuilder(String device, ReportPeriod period, Language language, LocalDateTime now) {
        this.device = device;
        this.period = period;
        this.language = language;
        this.now = now;
    }

    String text(String key, Object... arguments) {
        return language.text(key, arguments);
    }

    /** A column's title, with its unit if it has one. */
    Report.Column column(String key, String unit) {
        return new Report.Column(text(key) + (unit.isEmpty() ? "" : ", " + language.textOr("unit." + unit, unit)));
    }

    Report.Column firstColumn() {
        return column(period.isMonth() ? "column.day" : "column.hour", "");
    }

    void fact(String key, Cell value) {
        facts.add(new Report.Fact(text(key), value));
    }

    void add(Report.Section section) {
        sections.add(section);
    }

    void warn(String section, String warning) {
        warnings.add(section + ": " + warning);
    }

    /**
     * A section's row of totals. Its first cell and its remark say if it is incomplete.
     *
     * @param missing how many rows have no value
     * @param otherGaps further reasons why it is incomplete
     */
    Report.Row total(String section, List<Cell> totals, int missing, boolean ended, List<String> otherGaps) {
        List<String> gaps = new ArrayList<>(otherGaps);
        if (missing > 0) {
            gaps.add(text(period.isMonth() ? "gap.days" : "gap.hours", missing));
        }
        if (!ended) {
            gaps.add(text(period.isMonth() ? "gap.month_open" : "gap.day_open"));
        }
        String remark = gaps.isEmpty() ? "" : text("incomplete", String.join("; ", gaps));
        if (!gaps.isEmpty()) {
            complete = false;
            warn(section, remark);
        }
        List<Cell> cells = new ArrayList<>(List.of(new Cell.Text(text("total"))));
        cells.addAll(totals);
        cells.add(new Cell.Text(remark));
        return new Report.Row(cells, true, !gaps.isEmpty());
    }

    Report build(String titleKey, Description description) {
        List<Report.Fact> heading = new ArrayList<>();
        heading.add(new Report.Fact(text("heading.device"), new Cell.Text(device)));
        Stream.of("serial_number", "device_number")
                .map(description.identity()::get)
                .filter(Objects::nonNull)
                .findFirst()
                .ifPresent(number -> heading.add(fact("heading.number", number)));
        for (String name : List.of("organisation", "profile")) {
            Value value = description.identity().getOrDefault(name, Value.of(""));
            if (!value.display().isEmpty()) {
                heading.add(fact("heading." + name, value));
            }
        }
        heading.add(new Report.Fact(text("heading.period"), new Cell.Text(period.inWords(language))));
        heading.addAll(facts);
        heading.add(new Report.Fact(text("heading.made"), new Cell.Time(now.truncatedTo(ChronoUnit.MINUTES))));
        return new Report(language, text(titleKey), heading, sections, complete, warnings);
    }

    private Report.Fact fact(String key, Value value) {
        return new Report.Fact(text(key), new Cell.Text(value.display()));
    }
}
