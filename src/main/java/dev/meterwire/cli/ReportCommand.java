package dev.meterwire.cli;

import dev.meterwire.config.ConfiguredDevice;
import dev.meterwire.config.HistoryReader;
import dev.meterwire.control.ArchiveRange;
import dev.meterwire.control.Operator;
import dev.meterwire.csv.ArchiveCsv;
import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Description;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Typed;
import dev.meterwire.event.Value;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.report.Instrument;
import dev.meterwire.report.Language;
import dev.meterwire.report.Report;
import dev.meterwire.report.ReportFormat;
import dev.meterwire.report.ReportPeriod;
import dev.meterwire.report.Reports;
import dev.meterwire.runtime.Words;
import dev.meterwire.store.History;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Clock;
import java.time.LocalDateTime;
import java.time.YearMonth;
import java.time.ZoneId;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@CommandLine.Command(name = "report", description = "Make a month's or a day's report: -o NAME.xlsx, .html or .csv.")
final class ReportCommand implements Callable<Integer> {
    @Mixin
    private final DeviceOptions device = new DeviceOptions();

    @Mixin
    private final Output output = new Output();

    @Mixin
    private final OutputOption destination = new OutputOption();

    @Option(names = "--month", paramLabel = "MONTH", description = "Like 2026-11. Default: last month.")
    private @Nullable String month;

    @Option(names = "--day", paramLabel = "DATE", description = "Like 2026-11-05: the hours of that day.")
    private @Nullable String day;

    @Option(names = "--lang", paramLabel = "WORD", description = "en or ru. Default: by this computer's locale.")
    private @Nullable String lang;

    @Option(
            names = "--csv",
            paramLabel = "WORD",
            description = "comma, or semicolon with a decimal comma. Default: semicolon for Russian, or by the locale.")
    private ArchiveCsv.@Nullable Dialect dialect;

    @Override
    public Integer call() throws IOException, InterruptedException {
        ReportPeriod period = period();
        ReportFormat format = format();
        Language language = language();
        ConfiguredDevice target = device.read();
        destination.claim();
        boolean asksInstrument =
                Reports.keepsArchive(target.device().blueprint().catalogue());
        Report report;
        try (Operator operator = asksInstrument ? device.open(target, false, output) : null;
                ProgressBar bar = new ProgressBar(output.err(), device.isTraced())) {
            report = new Reports(
                            target.device().id(),
                            History.of(HistoryReader.storeOf(device.configFile())),
                            new Reached(target.device(), operator),
                            Clock.system(ZoneId.systemDefault()))
                    .make(period, language, bar::show);
        }
        destination.deliver(format.write(report, dialect(language)), output);
        report.warnings().forEach(output::warn);
        return CommandLine.ExitCode.OK;
    }

    private ReportPeriod period() {
        if (day != null && month != null) {
            throw output.wrong("give either --month or --day");
        }
        if (day != null) {
            return ReportPeriod.day(day);
        }
        return ReportPeriod.month(
                month != null
                        ? month
                        : YearMonth.now(ZoneId.systemDefault()).minusMonths(1).toString());
    }

    private ReportFormat format() {
        if (output.isJson()) {
            throw output.wrong("a report is not offered as JSON; 'archive' and 'history' give its data");
        }
        String extension = destination
                .file()
                .map(file -> file.toString().replaceFirst("(?s).*\\.", ""))
                .orElse("csv");
        return ReportFormat.parse(extension)
                .orElseThrow(() -> output.wrong("the file's name must end in .xlsx, .html or .csv"));
    }

    /** Java knows nothing of a locale that is named but not installed, as in most containers. */
    private Language language() {
        String typed = lang;
        if (typed != null) {
            return Language.parse(typed)
                    .orElseThrow(() -> output.wrong("--lang is en or ru, not " + Typed.quote(typed)));
        }
        return Stream.of("LC_ALL", "LC_MESSAGES", "LANG")
                .map(name -> System.getenv().getOrDefault(name, ""))
                .filter(locale -> !locale.isEmpty())
                .findFirst()
                .flatMap(Language::parse)
                .orElseGet(() -> Language.of(Locale.getDefault()));
    }

    private ArchiveCsv.Dialect dialect(Language language) {
        if (dialect != null) {
            return dialect;
        }
        return language == Language.RU
                ? ArchiveCsv.Dialect.SEMICOLON
                : ArchiveCsv.Dialect.of(Locale.getDefault(Locale.Category.FORMAT));
    }

    /** @param operator null for a device whose report comes from history alone */
    private record Reached(DeviceConfig device, @Nullable Operator operator) implements Instrument {
        @Override
        public Description description() throws InterruptedIOException, InterruptedException {
            if (operator != null) {
                // It has told what it is by the time that it is online; if it is not, less is known.
                offline(operator);
                return operator.description();
            }
            Description catalogue = device.blueprint().catalogue();
            return device.model().wiring().addresses().space().equals("serial number")
                    ? catalogue.withIdentity(Map.of("serial_number", Value.of(device.address())))
                    : catalogue;
        }

        @Override
        public Outcome readArchive(String kind, LocalDateTime from, LocalDateTime to, Consumer<ArchiveRecord> records)
                throws IOException, InterruptedException {
            Operator open = Optional.ofNullable(operator).orElseThrow();
            Optional<Outcome> offline = offline(open);
            try {
                return offline.isPresent()
                        ? offline.get()
                        : new ArchiveRange(device, kind, from.toString(), to.toString())
                                .read(open, step -> records.accept(step.newest()))
                                .outcome();
            } catch (Rejection notBegun) {
                return notBegun.outcome();
            }
        }

        private static Optional<Outcome> offline(Operator operator)
                throws InterruptedIOException, InterruptedException {
            try {
                operator.requireOnline();
                return Optional.empty();
            } catch (InterruptedIOException stopped) {
                throw stopped;
            } catch (IOException offline) {
                return Optional.of(Outcome.rejected(Reason.OFFLINE, Words.cause(offline)));
            }
        }
    }
}
