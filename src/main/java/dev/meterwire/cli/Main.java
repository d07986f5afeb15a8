package dev.meterwire.cli;

import dev.meterwire.event.Rejection;
import dev.meterwire.runtime.OutputQueue;
import dev.meterwire.runtime.Words;
import dev.meterwire.yaml.ConfigException;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.security.Security;
import java.util.List;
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
        scope = ScopeType.INHERIT)
public final class Main {
    private static final Logger LOG = LoggerFactory.getLogger(Main.class);

    private static final List<Class<?>> COMMANDS = List.of(
            RunCommand.class,
            DemoCommand.class,
            CheckCommand.class,
            SchemaCommand.class,
            PortsCommand.class,
            ScanCommand.class,
            ImportCommand.class,
            ReadCommand.class,
            WriteCommand.class,
            ArchiveCommand.class,
            HistoryCommand.class,
            ReportCommand.class,
            SettingsCommand.class,
            SimulateCommand.class,
            CompletionCommand.class,
            WarmUpCommand.class);

    private Main() {}

    public static void main(String[] arguments) {
        // A name is looked up anew for each connection, so that a changed answer is followed.
        Security.setProperty("networkaddress.cache.ttl", "1");
        Security.setProperty("networkaddress.cache.negative.ttl", "1");
        System.setProperty("vertx.disableDnsResolver", "true");
        int status = commandLine(neededFor(arguments))
                .setOut(writer(System.out))
                .setErr(writer(System.err))
                .execute(arguments);
        Logging.flush();
        System.exit(status);
    }

    /** Exits with 0 for success, 1 for a failure at run time, and 2 for a wrong call or configuration. */
    public static CommandLine commandLine() {
        return commandLine(COMMANDS);
    }

    /** Building a command's model takes time and memory, so a call that names one does not pay for the others. */
    private static List<Class<?>> neededFor(String[] arguments) {
        String first = arguments.length == 0 ? "" : arguments[0];
        return COMMANDS.stream()
                .filter(command ->
                        command.getAnnotation(CommandLine.Command.class).name().equals(first))
                .findFirst()
                .map(List::<Class<?>>of)
                .orElse(COMMANDS);
    }

    private static CommandLine commandLine(List<Class<?>> commands) {
        CommandLine root = new CommandLine(new Main());
        commands.forEach(root::addSubcommand);
        return root.setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setExecutionExceptionHandler((failure, command, parsed) -> {
                    LOG.debug("the command failed", failure);
                    Logging.flush();
                    List<String> messages = failure instanceof ConfigException mistakes
                            ? mistakes.messages()
                            : List.of(Words.cause(failure));
                    messages.forEach(message -> command.getErr().println("meterwire: " + Terminal.inert(message)));
                    if (failure instanceof Rejection rejection) {
                        return ExitCodes.exitStatus(rejection.outcome());
                    }
                    return failure instanceof ConfigException ? ExitCode.USAGE : ExitCode.SOFTWARE;
                });
    }

    @CommandLine.Option(
            names = {"-v", "--verbose"},
            scope = ScopeType.INHERIT,
            description = "Log in detail.")
    void verbose(boolean verbose) {
        if (verbose) {
            Logging.verbose();
        }
    }

    private static PrintWriter writer(PrintStream stream) {
        return new PrintWriter(stream, true, OutputQueue.terminalCharset());
    }
}
