package dev.meterwire.cli;

import dev.meterwire.event.Exchanged;
import dev.meterwire.runtime.Bus;
import dev.meterwire.runtime.OutputQueue;
import java.io.PrintWriter;
import picocli.CommandLine.Option;

/** The {@code --trace} option, and the two lines that it shows for an exchange. A password is masked before it gets here. */
final class Trace {
    @Option(names = "--trace", description = "Show every frame in hex, with its time and meaning, on standard error.")
    private boolean wanted;

    boolean isWanted() {
        return wanted;
    }

    void print(PrintWriter err, Exchanged exchange) {
        if (wanted) {
            err.println(describe(exchange));
        }
    }

    /** Traces a whole agent through the log's queue, so that a slow terminal cannot hold up a line. */
    void follow(Bus bus) {
        if (wanted) {
            bus.onExchanges(exchange -> OutputQueue.standardError().println(describe(exchange)));
        }
    }

    private static String describe(Exchanged exchange) {
        String who = exchange.line() + "/" + exchange.device();
        long millis = exchange.replyTime().toMillis();
        String heard = exchange.heard().isEmpty() ? "(nothing)" : exchange.heard();
        String ending = exchange.ending().keyword() + " after " + millis + " ms"
                + (exchange.detail().isEmpty() ? "" : ": " + exchange.detail());
        return line(exchange.ts() - millis, who + " > " + exchange.sent(), exchange.meaning())
                + System.lineSeparator()
                + line(exchange.ts(), who + " < " + heard, ending);
    }

    private static String line(long ts, String frame, String meaning) {
        return Terminal.inert(Times.ofDay(ts) + " " + frame + "  " + meaning);
    }
}
