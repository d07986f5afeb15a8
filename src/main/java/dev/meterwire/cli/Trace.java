package dev.meterwire.cli;

import dev.meterwire.event.Exchanged;
import dev.meterwire.runtime.Bus;
import java.io.PrintWriter;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.atomic.AtomicLong;
import picocli.CommandLine.Option;

/** The {@code --trace} option, and the two lines that it shows for an exchange. A password is masked before it gets here. */
final class Trace {
    private static final int BACKLOG = 1000;

    @Option(names = "--trace", description = "Show every frame in hex, with its time and meaning, on standard error.")
    private boolean wanted;

    boolean isWanted() {
        return wanted;
    }

    void print(PrintWriter err, Exchanged exchange) {
        if (!wanted) {
            return;
        }
        String who = exchange.line() + "/" + exchange.device();
        long millis = exchange.replyTime().toMillis();
        String heard = exchange.heard().isEmpty() ? "(nothing)" : exchange.heard();
        String ending = exchange.ending().keyword() + " after " + millis + " ms"
                + (exchange.detail().isEmpty() ? "" : ": " + exchange.detail());
        err.println(line(exchange.ts() - millis, who + " > " + exchange.sent(), exchange.meaning())
                + System.lineSeparator()
                + line(exchange.ts(), who + " < " + heard, ending));
    }

    /** Traces a whole agent from a thread of its own, so that a slow terminal cannot hold up a line. */
    void follow(Bus bus, PrintWriter err) {
        if (!wanted) {
            return;
        }
        BlockingQueue<Exchanged> backlog = new ArrayBlockingQueue<>(BACKLOG);
        AtomicLong missed = new AtomicLong();
        bus.onExchanges(exchange -> missed.addAndGet(backlog.offer(exchange) ? 0 : 1));
        Thread printer = new Thread(() -> drain(backlog, missed, err), "trace");
        printer.setDaemon(true);
        printer.start();
    }

    private void drain(BlockingQueue<Exchanged> backlog, AtomicLong missed, PrintWriter err) {
        try {
            while (true) {
                print(err, backlog.take());
                if (backlog.isEmpty() && missed.get() > 0) {
                    err.println(missed.getAndSet(0) + " exchanges came too fast to be shown");
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private static String line(long ts, String frame, String meaning) {
        return Terminal.inert(Times.ofDay(ts) + " " + frame + "  " + meaning);
    }
}
