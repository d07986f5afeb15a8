package dev.meterwire.testing;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What this JVM logs while it is open. */
public final class Logs extends AppenderBase<ILoggingEvent> implements AutoCloseable {
    private final ch.qos.logback.classic.Logger root =
            (ch.qos.logback.classic.Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
    private final ConcurrentLinkedQueue<String> lines = new ConcurrentLinkedQueue<>();

    private Logs() {}

    public static Logs capture() {
        Logs logs = new Logs();
        logs.start();
        logs.root.addAppender(logs);
        return logs;
    }

    public List<String> lines() {
        return List.copyOf(lines);
    }

    public void awaitLine(String part) {
        Eventually.eventually().untilAsserted(() -> assertThat(lines()).anyMatch(line -> line.contains(part)));
    }

    @Override
    protected void append(ILoggingEvent event) {
        lines.add(event.getLevel() + " " + event.getFormattedMessage());
    }

    @Override
    public void close() {
        root.detachAppender(this);
    }
}
