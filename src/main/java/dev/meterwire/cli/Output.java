package dev.meterwire.cli;

import dev.meterwire.json.Json;
import java.io.IOException;
import java.io.PrintWriter;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Where a command's results go, and whether as JSON. */
final class Output {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command = CommandSpec.create();

    @Option(names = "--json", description = "Give the result as JSON.")
    private boolean json;

    boolean isJson() {
        return json;
    }

    PrintWriter out() {
        return command.commandLine().getOut();
    }

    PrintWriter err() {
        return command.commandLine().getErr();
    }

    /** A line of the result. */
    void say(String line) {
        out().println(Terminal.inert(line));
    }

    /** A whole file's text, as the result. */
    void print(String text) throws IOException {
        out().print(text);
        if (out().checkError()) {
            throw new IOException("the result could not be written to standard output");
        }
    }

    void warn(String warning) {
        err().println("warning: " + Terminal.inert(warning));
    }

    /** For a wrong call. */
    ParameterException wrong(String message) {
        return new ParameterException(command.commandLine(), message);
    }

    /** Prints one object on one line. */
    void json(Json.Content fields) {
        out().println(Json.text(fields));
    }
}
