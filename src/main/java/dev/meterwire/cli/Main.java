package dev.meterwire.cli;

import dev.meterwire.runtime.Words;
import dev.meterwire.yaml.ConfigException;
import java.io.PrintStream;
import java.io.PrintWriter;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ScopeType;

/** The entry point. */
@CommandLine.Command(
        name = "meterwire",
        description = "Connects serial industrial instruments to MQTT.",
        mixinStandardHelpOptions = true,
        versionProvider = Version.class,
        scope = ScopeType.INHERIT,
        subcommands = {RunCommand.class, DemoCommand.class, CheckCommand.class, SimulateCommand.class})
public final class Main {
    private static final Logger LOG = LoggerFactory.getLogger(Main.class);

    private Main() {}

    public static void main(String[] arguments) {
        // A name is looked up anew for each connection, so that a changed answer is followed.
        java.security.Security.setProperty("networkaddress.cache.ttl", "1");
        java.security.Security.setProperty("networkaddress.cache.negative.ttl", "1");
        System.setProperty("vertx.disableDnsResolver", "true");
        System.exit(commandLine()
                .setOut(writer(System.out))
                .setErr(writer(System.err))
                .execute(arguments));
    }

    /** Exits with 0 for success, 1 for a failure at run time, and 2 for a wrong call or configuration. */
    public static CommandLine commandLine() {
        return new CommandLine(new Main())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setExecutionExceptionHandler((failure, command, parsed) -> {
                    LOG.debug("the command failed", failure);
                    command.getErr().println("meterwire: " + Words.cause(failure));
                    return failure instanceof ConfigException ? ExitCode.USAGE : ExitCode.SOFTWARE;
                });
    }

    @CommandLine.Option(
            names = {"-v", "--verbose"},
            scope = ScopeType.INHERIT,
            description = "Log in detail.")
    void verbose(boolean verbose) {
        Logging.verbose(verbose);
    }

    private static PrintWriter writer(PrintStream stream) {
        return new PrintWriter(stream, true, Logging.terminalCharset());
    }
}
