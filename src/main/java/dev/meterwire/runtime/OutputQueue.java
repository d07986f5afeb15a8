package dev.meterwire.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintStream;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * Lines on their way to a stream that may block, such as a pipe that nobody reads. A thread of its own writes them. When
 * the queue is full, a line is dropped and counted, so the caller never waits.
 */
public final class OutputQueue {
    /** In characters: room for all that a site of two thousand lines logs as it starts. */
    private static final int CAPACITY = 1 << 20;

    private static final AtomicLong DROPPED = new AtomicLong();
    private static final OutputQueue STANDARD_ERROR = new OutputQueue(OutputQueue::toStandardError, CAPACITY);

    private final Consumer<String> stream;
    private final int capacity;

    /** The first line stays here while it is being written. */
    private final Deque<String> lines = new ArrayDeque<>();

    private int size;
    private long unreported;
    private long written;
    private boolean started;

    OutputQueue(Consumer<String> stream, int capacity) {
        this.stream = stream;
        this.capacity = capacity;
    }

    public static OutputQueue standardError() {
        return STANDARD_ERROR;
    }

    /** How many lines this process has dropped. */
    public static long dropped() {
        return DROPPED.get();
    }

    /** UTF-8 even in a service's bare locale; only a Windows console has its own. */
    public static Charset terminalCharset() {
        boolean windows = System.getProperty("os.name", "").startsWith("Windows");
        String console = System.getProperty("sun.stdout.encoding", "");
        return windows && !console.isEmpty() && Charset.isSupported(console) ? Charset.forName(console) : UTF_8;
    }

    public synchronized void println(String line) {
        if (size + line.length() > capacity && !lines.isEmpty()) {
            unreported++;
            DROPPED.incrementAndGet();
            return;
        }
        reportDrops();
        add(line);
        if (!started) {
            started = true;
            Daemons.start("output", this::writeAll);
        }
    }

    /** Waits until all is written, or until the stream has taken nothing for that long. Not for an event loop. */
    public synchronized void flush(Duration patience) {
        long deadline = System.nanoTime() + patience.toNanos();
        try {
            while (!lines.isEmpty() && deadline - System.nanoTime() > 0) {
                long before = written;
                TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
                deadline = written > before ? System.nanoTime() + patience.toNanos() : deadline;
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void add(String line) {
        lines.add(line);
        size += line.length();
        notifyAll();
    }

    private void reportDrops() {
        if (unreported > 0) {
            add(unreported + " lines were dropped here, because the output was not read fast enough");
            unreported = 0;
        }
    }

    private void writeAll() {
        try {
            while (true) {
                stream.accept(awaitLine());
                removeWritten();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private synchronized String awaitLine() throws InterruptedException {
        while (lines.isEmpty()) {
            wait();
        }
        return lines.getFirst();
    }

    private synchronized void removeWritten() {
        size -= lines.removeFirst().length();
        written++;
        if (lines.isEmpty()) {
            reportDrops();
        }
        notifyAll();
    }

    private static void toStandardError(String line) {
        PrintStream err = System.err;
        err.writeBytes((line + System.lineSeparator()).getBytes(terminalCharset()));
        err.flush();
    }
}
