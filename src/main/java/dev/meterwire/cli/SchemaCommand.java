package dev.meterwire.cli;

import dev.meterwire.config.ConfigReader;
import java.io.PrintWriter;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@CommandLine.Command(
        name = "schema",
        description = "Print the configuration's JSON Schema, for an editor's completion and checks.")
final class SchemaCommand implements Runnable {
    @Spec
    private CommandSpec command = CommandSpec.create();

    @Override
    public void run() {
        PrintWriter out = command.commandLine().getOut();
        out.print(ConfigReader.schema());
        out.flush();
    }
}
