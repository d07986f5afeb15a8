package dev.meterwire.cli;

import dev.meterwire.config.ConfiguredDevice;
import dev.meterwire.config.HistoryReader;
import dev.meterwire.csv.ArchiveCsv;
import dev.meterwire.event.Point;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Typed;
import dev.meterwire.history.HistoryArguments;
import dev.meterwire.history.HistoryExport;
import dev.meterwire.runtime.Words;
import dev.meterwire.store.History;
import dev.meterwire.store.HistoryQuery;
import dev.meterwire.store.StoreConfig;
import dev.meterwire.store.SummaryRow;
import dev.meterwire.yaml.ConfigException;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@CommandLine.Command(name = "history", description = "Export a range of a device's history as CSV or XLSX.")
final class HistoryCommand implements Callable<Integer> {
    @Spec
    private CommandSpec command = CommandSpec.create();

    @Mixin
    private final ConfigOption config = new ConfigOption();

    @Parameters(index = "0", paramLabel = "DEVICE", description = "The device's id in the configuration.")
    private String device = "";

    @Option(names = "--points", paramLabel = "NAMES", description = "With commas between. Default: all.")
    private @Nullable String points;

    @Option(
            names = "--from",
            paramLabel = "TIME",
            description = "Like 2026-12-20 or '20.12.2026 14:05'. Default: a day before the end.")
    private @Nullable String from;

    @Option(
            names = "--to",
            paramLabel = "TIME",
            description = "Without an hour, to the end of that day. Default: the newest reading.")
    private @Nullable String to;

    @Option(
            names = "--step",
            paramLabel = "TIME",
            description = "A summary for each step, like 1m, 1h or 1d. Default: raw, the readings themselves.")
    private String step = "raw";

    @Option(
            names = "--csv",
            paramLabel = "WORD",
            description = "comma, or semicolon with a decimal comma. Default: as this computer's locale has it.")
    private ArchiveCsv.@Nullable Dialect dialect;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "Write to this file, not to standard output. A name that ends in .xlsx gets a workbook.")
    private @Nullable Path file;

    @Option(names = "--overwrite", description = "Replace the file if it exists.")
    private boolean overwrite;

    private long rows;

    @Override
    public Integer call() throws IOException {
        boolean workbook =
                file != null && file.toString().toLowerCase(Locale.ROOT).endsWith(".xlsx");
        if (workbook && dialect != null) {
            throw new CommandLine.ParameterException(command.commandLine(), "--csv is not for a workbook");
        }
        Optional<Duration> size = HistoryArguments.step(step);
        List<Point> declared = ConfiguredDevice.read(config.file(), device)
                .device()
                .blueprint()
                .catalogue()
                .points();
        History history = History.of(store());
        ZoneId zone = ZoneId.systemDefault();
        HistoryQuery query = HistoryArguments.query(history, device, points, from, to, zone);
        requireKnown(query, declared, history.points(query, size.orElse(null)));

        HistoryExport export = new HistoryExport(history, query, size.orElse(null), zone, declared);
        ArchiveCsv.Dialect chosen =
                dialect != null ? dialect : ArchiveCsv.Dialect.of(Locale.getDefault(Locale.Category.FORMAT));
        if (file == null) {
            rows = export.writeCsv(
                    new BufferedWriter(new CheckedWriter(command.commandLine().getOut())), chosen);
        } else {
            OutputFile.claim(file, overwrite)
                    .write(out -> rows = workbook ? export.writeXlsx(out) : export.writeCsv(out, chosen));
        }
        say("exported %d %s, from %s to %s"
                .formatted(rows, rows == 1 ? "row" : "rows", Times.dated(query.from()), Times.dated(query.to())));
        if (size.isEmpty() && hasOlderSummaries(history, query)) {
            say(
                    "warning: the single readings of part of that range are no longer kept; --step 1m or --step 1h gives its summaries");
        }
        return CommandLine.ExitCode.OK;
    }

    private StoreConfig store() {
        StoreConfig store = HistoryReader.storeOf(config.file());
        if (!store.history().isOn()) {
            throw new ConfigException(config.file() + ": agent.history is off, so there is none to export");
        }
        if (Files.notExists(store.folder())) {
            throw new ConfigException(
                    "there is no store in " + store.folder() + "; the agent makes it when it first runs");
        }
        return store;
    }

    /** A point that the configuration no longer has can still be in the history. */
    private void requireKnown(HistoryQuery query, List<Point> declared, Set<String> stored) {
        Set<String> known = new TreeSet<>(stored);
        declared.stream().filter(point -> point.role() == Point.Role.READING).forEach(point -> known.add(point.name()));
        for (String point : query.points()) {
            if (!known.contains(point)) {
                throw new ConfigException(device + " has no point " + Typed.quote(point) + " in its readings"
                        + Words.suggestion(point, known));
            }
        }
    }

    /** Whether the range's summaries begin long before its readings do. */
    private static boolean hasOlderSummaries(History history, HistoryQuery query) {
        Duration minute = Duration.ofMinutes(1);
        try (Stream<SummaryRow> summaries = history.summaries(query, minute, ZoneOffset.UTC);
                Stream<Reading> readings = history.readings(query)) {
            long firstReading = readings.findFirst().map(Reading::ts).orElse(query.to());
            // A report rule can hold readings back for a while, so an hour's difference proves nothing.
            return summaries
                    .findFirst()
                    .filter(row -> firstReading - row.ts() > Duration.ofHours(1).toMillis())
                    .isPresent();
        }
    }

    private void say(String line) {
        command.commandLine().getErr().println(line);
    }

    /** A PrintWriter hides its failures, and an export to a closed pipe or a full disk must stop. */
    private static final class CheckedWriter extends Writer {
        private final PrintWriter out;

        CheckedWriter(PrintWriter out) {
            this.out = out;
        }

        @Override
        public void write(char[] text, int offset, int length) throws IOException {
            out.write(text, offset, length);
            flush();
        }

        @Override
        public void flush() throws IOException {
            if (out.checkError()) {
                throw new IOException("the result could not be written to standard output");
            }
        }

        @Override
        public void close() throws IOException {
            flush();
        }
    }
}
