package dev.meterwire.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.device.ByteOrder;
import dev.meterwire.importer.ImportOptions;
import dev.meterwire.importer.ProfileImport;
import dev.meterwire.importer.RegisterTable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@CommandLine.Command(name = "import", description = "Make a Modbus profile from a register table.")
final class ImportCommand implements Callable<Integer> {
    @Mixin
    private final Output output = new Output();

    @Mixin
    private final OutputOption destination = new OutputOption();

    @Parameters(paramLabel = "FILE", description = "CSV, XLSX, or Home Assistant's YAML.")
    private Path table = Path.of("");

    @Option(
            names = "--numbering",
            paramLabel = "WORD",
            description = "wire (from 0), from_one, or modicon (from 40001).")
    private ImportOptions.@Nullable Numbering numbering;

    @Option(
            names = "--table",
            paramLabel = "WORD",
            description = "For rows that name none: holding (the default), input, coil or discrete.")
    private @Nullable RegisterTable registers;

    @Option(
            names = "--byte-order",
            paramLabel = "WORD",
            description = "For long numbers that name none: ABCD (the default), CDAB, BADC or DCBA.")
    private @Nullable ByteOrder byteOrder;

    @Option(names = "--unit", paramLabel = "ID", description = "Which of Home Assistant's devices. Default: the first.")
    private @Nullable String unit;

    @Override
    public Integer call() throws IOException {
        if (output.isJson()) {
            throw output.wrong("a profile is YAML");
        }
        destination.claim();
        ProfileImport profile = ProfileImport.of(table, new ImportOptions(numbering, registers, byteOrder, unit));
        destination.deliver(profile.yaml().getBytes(UTF_8), output);
        profile.notes().forEach(note -> output.err().println(Terminal.inert(note)));
        output.err().println("imported " + profile.points() + (profile.points() == 1 ? " point" : " points"));
        return CommandLine.ExitCode.OK;
    }
}
