package dev.meterwire.cli;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.UnsynchronizedAppenderBase;
import ch.qos.logback.core.spi.ContextAwareBase;
import dev.meterwire.runtime.OutputQueue;
import java.time.Duration;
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
        QueuedLines console = new QueuedLines();
        console.setContext(loggers);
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

    /** Lets the log catch up before other output, or before the process ends. A blocked stream delays that by a second. */
    static void flush() {
        OutputQueue.standardError().flush(Duration.ofSeconds(1));
    }

    /** Writes through a queue, since the event loop logs, and standard error may be a pipe that nobody reads. */
    private static final class QueuedLines extends UnsynchronizedAppenderBase<ILoggingEvent> {
        private final DateTimeFormatter time = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSS", Locale.ROOT)
                .withZone(ZoneId.systemDefault());

        @Override
        protected void append(ILoggingEvent event) {
            // A line break in someone's text must not forge a line of the log.
            String message = String.valueOf(event.getFormattedMessage()).replaceAll("\\p{Cntrl}", " ");
            String trace = event.getThrowableProxy() == null
                    ? ""
                    : System.lineSeparator()
                            + ThrowableProxyUtil.asString(event.getThrowableProxy())
                                    .stripTrailing();
            OutputQueue.standardError()
                    .println("%s %-5s %s%s"
                            .formatted(time.format(event.getInstant()), event.getLevel(), message, trace));
        }
    }
}
