package dev.meterwire.cli;

import dev.meterwire.config.ConfiguredDevice;
import dev.meterwire.control.ArchiveRange;
import dev.meterwire.control.Operator;
import dev.meterwire.csv.ArchiveCsv;
import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Description;
import dev.meterwire.json.EventJson;
import dev.meterwire.json.Json;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@CommandLine.Command(name = "archive", description = "Export a range of an instrument's archive as CSV, or as JSON.")
final class ArchiveCommand implements Callable<Integer> {
    @Mixin
    private final DeviceOptions device = new DeviceOptions();

    @Mixin
    private final Output output = new Output();

    @Option(names = "--kind", paramLabel = "WORD", description = "hourly (the default), daily or totals.")
    private @Nullable String kind;

    @Option(
            names = "--from",
            paramLabel = "DATE",
            description = "Like 2026-12-20 or '20.12.2026 14:00'. Default: the oldest record.")
    private @Nullable String from;

    @Option(
            names = "--to",
            paramLabel = "DATE",
            description = "Without an hour, to the end of that day. Default: the newest record.")
    private @Nullable String to;

    @Option(
            names = "--csv",
            paramLabel = "WORD",
            description = "comma, or semicolon with a decimal comma. Default: as this computer's locale has it.")
    private ArchiveCsv.@Nullable Dialect dialect;

    @Mixin
    private final OutputOption destination = new OutputOption();

    private long firstRecordAt;

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (output.isJson() && dialect != null) {
            throw output.wrong("give either --json or --csv");
        }
        ConfiguredDevice target = device.read();
        ArchiveRange range = new ArchiveRange(target.device(), kind, from, to);
        destination.claim();
        try (Operator operator = device.open(target, false, output);
                ProgressBar bar = new ProgressBar(output.err(), device.isTraced())) {
            ArchiveRange.Export export = range.read(operator, step -> show(bar, step));
            // A failure that gave nothing must not put an empty file in a good one's place.
            if (export.outcome().isApplied() || !export.records().isEmpty()) {
                bar.close();
                destination.deliver(format(export, operator.description()), output);
            }
            bar.say(summary(export));
            return export.outcome().isApplied() ? CommandLine.ExitCode.OK : CommandLine.ExitCode.SOFTWARE;
        }
    }

    private void show(ProgressBar bar, ArchiveRange.Step step) {
        firstRecordAt = step.records() == 1 ? System.nanoTime() : firstRecordAt;
        String text = step.newest().period() + ", record " + step.records();
        double nanosLeft = (System.nanoTime() - firstRecordAt) * (1 - step.share()) / step.share();
        bar.show(
                step.share(),
                step.share() == 0 ? text : text + ", " + ProgressBar.left(Duration.ofNanos((long) nanosLeft)));
    }

    private byte[] format(ArchiveRange.Export export, Description description) {
        if (!output.isJson()) {
            ArchiveCsv.Dialect chosen =
                    dialect != null ? dialect : ArchiveCsv.Dialect.of(Locale.getDefault(Locale.Category.FORMAT));
            return ArchiveCsv.of(export.records(), description.points(), chosen);
        }
        return Json.value(out -> {
            out.writeStartObject();
            out.writeBooleanField("complete", export.outcome().isApplied());
            Json.objects(
                    out,
                    "records",
                    ArchiveCsv.newest(export.records()),
                    record -> EventJson.of(record).write(out));
            out.writeEndObject();
            out.writeRaw('\n');
        });
    }

    private static String summary(ArchiveRange.Export export) {
        List<ArchiveRecord> records = ArchiveCsv.newest(export.records());
        String span = records.isEmpty()
                ? "no records"
                : "%s %s, from %s to %s"
                        .formatted(
                                records.size(),
                                records.size() == 1 ? "record" : "records",
                                records.get(0).period(),
                                records.get(records.size() - 1).period());
        return export.outcome().isApplied()
                ? "exported " + span
                : "meterwire: the export is incomplete, with " + span + ": "
                        + export.outcome().message();
    }
}
