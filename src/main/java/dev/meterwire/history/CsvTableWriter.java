package dev.meterwire.history;

import dev.meterwire.csv.ArchiveCsv;
import dev.meterwire.csv.CsvRows;
import dev.meterwire.event.Value;
import java.io.IOException;
import java.io.Writer;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** CSV that Excel opens with a double click, in the manner of {@link ArchiveCsv}. */
final class CsvTableWriter implements TableWriter {
    /** Excel would show only minutes and seconds of a time with a fraction. The column {@code ts} has the milliseconds. */
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss", Locale.ROOT);

    private final Writer out;
    private final ArchiveCsv.Dialect dialect;
    private final DateTimeFormatter time;

    CsvTableWriter(Writer out, ArchiveCsv.Dialect dialect, ZoneId zone, List<String> columns) throws IOException {
        this.out = out;
        this.dialect = dialect;
        this.time = TIME.withZone(zone);
        out.write(CsvRows.header(
                Stream.concat(FIRST_COLUMNS.stream(), columns.stream()).toList(), dialect));
    }

    @Override
    public void row(String device, long ts, List<@Nullable Value> cells) throws IOException {
        List<@Nullable Value> row = new ArrayList<>(
                List.of(Value.of(device), Value.of(time.format(Instant.ofEpochMilli(ts))), Value.of((double) ts)));
        row.addAll(cells);
        out.write(CsvRows.row(row, dialect));
    }

    @Override
    public void finish() throws IOException {
        out.flush();
    }
}
