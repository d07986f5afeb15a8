package dev.meterwire.command;

import dev.meterwire.event.Command;
import dev.meterwire.event.Result;
import dev.meterwire.event.Typed;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.TokenBucket;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs every command with its origin, the values before it, and its result. */
final class Audit {
    private static final Logger LOG = LoggerFactory.getLogger("audit");

    /** A flood of commands must not fill the disk through the log. The store has them all the same. */
    private static final int LINES_A_SECOND = 20;

    private static final int LONGEST_LINE = 2000;

    private final TokenBucket lines;
    private int skipped;

    Audit(Clock clock) {
        this.lines = new TokenBucket(LINES_A_SECOND, CommandDispatcher.BURST, clock);
    }

    void log(Result result) {
        if (lines.take(1) == 0) {
            skipped++;
            return;
        }
        if (skipped > 0 && lines.timeUntil(1).isZero()) {
            LOG.warn("{} commands came too fast to be logged", skipped);
            skipped = 0;
        }
        String line = describe(result);
        LOG.info("{}", line.length() > LONGEST_LINE ? line.substring(0, LONGEST_LINE) + "..." : line);
    }

    private static String describe(Result result) {
        Command command = result.command();
        StringBuilder line = new StringBuilder("command ");
        if (command.id() != null) {
            line.append(Typed.quote(command.id())).append(' ');
        }
        line.append("for ")
                .append(Typed.quote(command.device()))
                .append(" from ")
                .append(command.origin().display());
        line.append(": ").append(command.order().summary());
        result.before()
                .forEach((point, value) ->
                        line.append(", ").append(point).append(" was ").append(value.display()));
        return line.append(": ")
                .append(result.outcome().verdict())
                .append(", ")
                .append(result.outcome().message())
                .toString();
    }
}
