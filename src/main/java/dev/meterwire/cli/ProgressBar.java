package dev.meterwire.cli;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.Locale;

/** Progress on standard error: a line that is redrawn on a terminal, or a new one now and then anywhere else. */
final class ProgressBar implements AutoCloseable {
    private static final int CELLS = 20;
    /** A line that wraps cannot be redrawn. */
    private static final int WIDTH = 79;

    private final PrintWriter err;
    private final boolean redraws;
    private final long interval;
    private long nextAt = System.nanoTime();
    private boolean drawn;

    /** @param traced whether other lines come too fast to redraw among them */
    ProgressBar(PrintWriter err, boolean traced) {
        this.err = err;
        this.redraws = !traced && Terminal.isError();
        this.interval = Duration.ofMillis(redraws ? 100 : 5000).toNanos();
    }

    void show(double share, String text) {
        if (System.nanoTime() - nextAt < 0) {
            return;
        }
        nextAt = System.nanoTime() + interval;
        int full = (int) (CELLS * share);
        String line = String.format(
                Locale.ROOT, "[%s%s] %3d%% %s", "#".repeat(full), ".".repeat(CELLS - full), (int) (100 * share), text);
        if (redraws) {
            draw(line);
        } else {
            err.println(line);
        }
    }

    /** A line that stays. */
    void say(String text) {
        close();
        err.println(Terminal.inert(text));
    }

    /** Like "2:05 left". */
    static String left(Duration time) {
        return String.format(Locale.ROOT, "%d:%02d left", time.toMinutes(), time.toSecondsPart());
    }

    @Override
    public void close() {
        if (drawn) {
            draw("");
            drawn = false;
        }
    }

    private void draw(String line) {
        err.print((line + " ".repeat(WIDTH)).substring(0, WIDTH) + "\r");
        err.flush();
        drawn = true;
    }
}
