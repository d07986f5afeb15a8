package dev.meterwire.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.LayoutBase;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import ch.qos.logback.core.spi.ContextAwareBase;
import java.nio.charset.Charset;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One line for each event, to standard error. Set up in code, since reading an XML file would slow every start. */
public final class Logging extends ContextAwareBase implements Configurator {
    /** They log every failed attempt with a stack trace, packets with passwords in them, or the events that a stopped verticle misses. We say what matters ourselves. */
    private static final List<String> SILENCED =
            List.of("io.vertx.mqtt", "io.moquette", "io.vertx.core.eventbus.impl.MessageConsumerImpl");

    private static final List<String> OURS = List.of("dev.meterwire", "audit");

    @Override
    public ExecutionStatus configure(LoggerContext loggers) {
        if (System.getProperty("logback.configurationFile") != null) {
            return ExecutionStatus.INVOKE_NEXT_IF_ANY;
        }
        LayoutWrappingEncoder<ILoggingEvent> encoder = new LayoutWrappingEncoder<>();
        encoder.setContext(loggers);
        encoder.setLayout(new OneLine());
        encoder.setCharset(terminalCharset());
        ConsoleAppender<ILoggingEvent> console = new ConsoleAppender<>();
        console.setContext(loggers);
        console.setTarget("System.err");
        console.setEncoder(encoder);
        console.start();
        loggers.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(console);
        loggers.getLogger(Logger.ROOT_LOGGER_NAME).setLevel(Level.WARN);
        OURS.forEach(name -> loggers.getLogger(name).setLevel(Level.INFO));
        SILENCED.forEach(name -> loggers.getLogger(name).setLevel(Level.OFF));
        return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
    }

    static void verbose() {
        show(Level.DEBUG);
    }

    static void quiet() {
        show(Level.ERROR);
    }

    private static void show(Level least) {
        if (LoggerFactory.getILoggerFactory() instanceof LoggerContext loggers) {
            OURS.forEach(name -> loggers.getLogger(name).setLevel(least));
        }
    }

    /** For the commands whose own output says what happens. It leaves {@code --verbose} as it is. */
    static void warningsOnly() {
        if (LoggerFactory.getILoggerFactory() instanceof LoggerContext loggers) {
            OURS.stream()
                    .map(loggers::getLogger)
                    .filter(logger -> !logger.isDebugEnabled())
                    .forEach(logger -> logger.setLevel(Level.WARN));
        }
    }

    /** UTF-8 even in a service's bare locale; only a Windows console has its own. */
    static Charset terminalCharset() {
        String console = System.getProperty("sun.stdout.encoding", "");
        boolean windows = System.getProperty("os.name", "").startsWith("Windows");
        return windows && !console.isEmpty() && Charset.isSupported(console) ? Charset.forName(console) : UTF_8;
    }

    private static final class OneLine extends LayoutBase<ILoggingEvent> {
        private final DateTimeFormatter time = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSS", Locale.ROOT)
                .withZone(ZoneId.systemDefault());

        @Override
        public String doLayout(ILoggingEvent event) {
            // A line break in someone's text must not forge a line of the log.
            String message = String.valueOf(event.getFormattedMessage()).replaceAll("\\p{Cntrl}", " ");
            String trace =
                    event.getThrowableProxy() == null ? "" : ThrowableProxyUtil.asString(event.getThrowableProxy());
            return "%s %-5s %s%n%s".formatted(time.format(event.getInstant()), event.getLevel(), message, trace);
        }
    }
}
