package dev.meterwire.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.config.ConfiguredDevice;
import dev.meterwire.control.Operator;
import dev.meterwire.event.Snapshot;
import dev.meterwire.event.Value;
import dev.meterwire.json.EventJson;
import dev.meterwire.settings.InstrumentSettings;
import dev.meterwire.settings.SettingsFile;
import dev.meterwire.yaml.YamlFile;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "settings",
        description = "Show an instrument's settings, save them, compare them with a file, or restore them.")
final class SettingsCommand implements Callable<Integer> {
    @Mixin
    private final DeviceOptions device = new DeviceOptions();

    @Mixin
    private final Output output = new Output();

    @Option(names = "--save", paramLabel = "FILE", description = "Save them as YAML.")
    private @Nullable Path save;

    @Option(names = "--diff", paramLabel = "FILE", description = "Show how they differ from the file.")
    private @Nullable Path diff;

    @Option(names = "--restore", paramLabel = "FILE", description = "Write those that differ from the file.")
    private @Nullable Path restore;

    @Option(names = "--overwrite", description = "Let --save replace a file that exists.")
    private boolean overwrite;

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (Stream.of(save, diff, restore).filter(Objects::nonNull).count() > 1) {
            throw output.wrong("give only one of --save, --diff and --restore");
        }
        ConfiguredDevice target = device.read();
        InstrumentSettings.requireAny(target.device());
        Path source = diff != null ? diff : restore;
        return source == null
                ? show(target)
                : compare(target, SettingsFile.read(YamlFile.read(source), target.device()));
    }

    private int show(ConfiguredDevice target) throws IOException, InterruptedException {
        Optional<OutputFile> file = Optional.ofNullable(save).map(path -> OutputFile.claim(path, overwrite));
        try (Operator operator = device.open(target, false, output)) {
            Map<String, Value> values = new InstrumentSettings(operator).read();
            Instant now = Instant.now();
            if (file.isPresent()) {
                file.get()
                        .write(SettingsFile.write(target.device(), operator.description(), values, now)
                                .getBytes(UTF_8));
                long blank = values.values().stream()
                        .filter(Value.Fault.class::isInstance)
                        .count();
                output.err()
                        .println("saved " + (values.size() - blank) + " settings to " + save
                                + (blank == 0 ? "" : "; " + blank + " more could not be read, and are blank"));
            }
            if (output.isJson()) {
                output.json(EventJson.of(
                        new Snapshot(target.device().id(), Snapshot.Kind.SETTINGS, now.toEpochMilli(), values)));
            } else if (file.isEmpty()) {
                ValueTable.print(output.out(), operator.description(), values);
            }
        }
        return CommandLine.ExitCode.OK;
    }

    private int compare(ConfiguredDevice target, Map<String, Value> file) throws IOException, InterruptedException {
        try (Operator operator = device.open(target, false, output)) {
            InstrumentSettings settings = new InstrumentSettings(operator);
            DifferencePrinter printer = new DifferencePrinter(output);
            if (restore == null) {
                printer.print(settings.compare(file), file.size());
                return CommandLine.ExitCode.OK;
            }
            InstrumentSettings.Restored restored = settings.restore(file);
            printer.print(restored);
            return ExitCodes.exitStatus(restored.outcome());
        }
    }
}
