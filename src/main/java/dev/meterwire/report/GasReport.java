package dev.meterwire.report;

import dev.meterwire.event.Description;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The report of a gas volume computer: a section for each pipe, from archive points named like {@code pipe1_pressure}. */
record GasReport(ReportBuilder report, ArchiveData data) {
    private static final Pattern VOLUME = Pattern.compile("pipe(\\d)_volume_standard");

    Report build(Description description) {
        Integer hour = data.reportHour();
        report.fact(
                "heading.report_hour",
                new Cell.Text(hour == null ? report.text("unknown") : String.format(Locale.ROOT, "%02d:00", hour)));
        for (int pipe : pipes(description)) {
            report.add(new PipeSection(report, data, pipe).build());
        }
        return report.build("title.gas", description);
    }

    /** Those in the records, and those in use now. An instrument that has not said which are is taken to have the first. */
    private Set<Integer> pipes(Description description) {
        Stream<String> recorded = data.records().values().stream().flatMap(record -> record.values().keySet().stream());
        Stream<String> inUse = description.identity().isEmpty()
                ? Stream.empty()
                : description.points().stream().map(point -> point.name());
        Set<Integer> pipes = new TreeSet<>();
        Stream.concat(recorded, inUse)
                .map(VOLUME::matcher)
                .filter(Matcher::matches)
                .forEach(name -> pipes.add(Integer.valueOf(name.group(1))));
        return pipes.isEmpty() ? Set.of(1) : pipes;
    }
}
