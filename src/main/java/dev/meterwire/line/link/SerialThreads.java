package dev.meterwire.line.link;

import com.fazecast.jSerialComm.SerialPort;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.runtime.Contexts;
import dev.meterwire.runtime.Daemons;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;

/**
 * The two threads that keep an open port's blocking calls off the event loop. The reader only hands bytes over. The
 * writer waits out the last fraction of a silence, which an event loop's timer would round up to a millisecond.
 */
final class SerialThreads {
    private static final int CHUNKS_IN_TRANSIT = 16;
    private static final int MOST_STUCK_FRAMES = 3;

    private static final long WRITER_STOP_MILLIS = 500;
    private static final long LONGEST_GATHERING = Duration.ofMillis(10).toNanos();
    /** That many reads in a row that return nothing, each within a millisecond, mean that the adapter is gone. */
    private static final int MOST_EMPTY_READS = 100;

    private static final long IMMEDIATE_NANOS = 1_000_000;

    private record Outgoing(byte[] frame, SerialFormat format, long notBefore) {}

    private final SerialPort port;
    private final Direction direction;
    private final Context context;
    private final Link.Listener listener;
    private final BlockingQueue<Outgoing> outgoing = new ArrayBlockingQueue<>(1);
    private final Semaphore inTransit = new Semaphore(CHUNKS_IN_TRANSIT);
    private final Promise<Void> closed = Promise.promise();
    private final Thread writer;
    private final Thread reader;
    private final AtomicBoolean unblocking = new AtomicBoolean();
    private volatile boolean stopped;
    private volatile boolean settingsInDoubt;
    /** Counted in bytes since the port was opened: what the listener has had, and what it waits for. */
    private long delivered;

    private volatile long awaited;
    private int stuckFrames;
    private volatile SerialFormat format;

    SerialThreads(SerialPort port, SerialFormat format, Direction direction, Context context, Link.Listener listener) {
        this.port = port;
        this.format = format;
        this.direction = direction;
        this.context = context;
        this.listener = listener;
        // Last, since they use the rest at once.
        this.writer = Daemons.start("serial-write-" + port.getSystemPortName(), this::write);
        this.reader = Daemons.start("serial-read-" + port.getSystemPortName(), this::readThenClose);
    }

    void send(byte[] frame, SerialFormat wanted, long notBefore) {
        awaited = 0;
        // One exchange runs at a time, so a frame that is still here shows that the writer is stuck.
        if (!outgoing.isEmpty()) {
            unblock();
            if (++stuckFrames > MOST_STUCK_FRAMES) {
                lose("the port takes no more data");
            }
        } else {
            stuckFrames = 0;
        }
        outgoing.add(new Outgoing(frame, wanted, notBefore));
    }

    /** The writer does it before its next frame. */
    void restoreSettings() {
        settingsInDoubt = true;
    }

    /**
     * Sets the port up again from a thread of its own. Settings that another program has left can block both of ours: a
     * write after a byte that was taken for XOFF, or a read that waits for a line end.
     */
    void unblock() {
        // What could not leave in time must not leave now.
        outgoing.clear();
        if (unblocking.compareAndSet(false, true)) {
            Daemons.start("serial-setup-" + port.getSystemPortName(), () -> {
                SerialPorts.retune(port, format, direction);
                unblocking.set(false);
            });
        }
    }

    /** Waking the event loop costs more than what it does with a piece of a reply. */
    void expect(int bytes) {
        awaited = delivered + bytes;
    }

    /** Completes, on the context, once the port is closed. */
    Future<Void> stop() {
        stopped = true;
        writer.interrupt();
        reader.interrupt();
        return closed.future();
    }

    private void readThenClose() {
        try {
            read();
        } catch (InterruptedException e) {
            // Stopped while the event loop was behind.
        }
        Thread.interrupted();
        writer.interrupt();
        try {
            writer.join(WRITER_STOP_MILLIS);
        } catch (InterruptedException e) {
            // The port is closed all the same.
        }
        port.closePort();
        onContext(closed::complete);
    }

    private void read() throws InterruptedException {
        byte[] buffer = new byte[512];
        int gathered = 0;
        long total = 0;
        long heardAt = 0;
        long handedAt = 0;
        int emptyReads = 0;
        while (!stopped) {
            long began = System.nanoTime();
            int count = port.readBytes(buffer, buffer.length - gathered, gathered);
            long at = System.nanoTime();
            // After an unplug the port still calls itself open, and reads return at once.
            emptyReads = count == 0 && at - began < IMMEDIATE_NANOS ? emptyReads + 1 : 0;
            if (count < 0 || emptyReads > MOST_EMPTY_READS) {
                lose("the adapter was unplugged");
                return;
            }
            gathered += count;
            total += count;
            heardAt = count > 0 ? at : heardAt;
            if (gathered > 0 && (total >= awaited || at - handedAt > LONGEST_GATHERING || gathered == buffer.length)) {
                handOver(Arrays.copyOf(buffer, gathered), heardAt);
                gathered = 0;
                handedAt = at;
            }
        }
    }

    private void handOver(byte[] bytes, long at) throws InterruptedException {
        inTransit.acquire();
        onContext(() -> {
            inTransit.release();
            delivered += bytes.length;
            if (!stopped) {
                listener.received(bytes, at);
            }
        });
    }

    private void write() {
        try {
            while (!stopped) {
                write(outgoing.take());
            }
        } catch (InterruptedException e) {
            // That is how it is stopped.
        }
    }

    private void write(Outgoing next) {
        if (!next.format().equals(format)) {
            format = next.format();
            if (!SerialPorts.retune(port, format, direction)) {
                lose("the port does not take the settings " + format);
            }
        } else if (settingsInDoubt) {
            // The outcome is ignored: the port has taken these settings before, and some refuse a change that changes
            // nothing.
            SerialPorts.retune(port, format, direction);
        }
        settingsInDoubt = false;
        waitUntil(next.notBefore());
        SerialPorts.setSending(port, direction, true);
        long began = System.nanoTime();
        if (!stopped && port.writeBytes(next.frame(), next.frame().length) != next.frame().length) {
            lose("the adapter was unplugged");
        }
        if (direction.isOurs()) {
            // A drained driver may still have characters in the adapter.
            waitUntil(began + format.timeOf(next.frame().length).toNanos());
            SerialPorts.setSending(port, direction, false);
        }
    }

    private void waitUntil(long moment) {
        while (!stopped && moment - System.nanoTime() > 0) {
            LockSupport.parkNanos(moment - System.nanoTime());
        }
    }

    private void lose(String cause) {
        onContext(() -> {
            if (!stopped) {
                listener.lost(cause);
            }
        });
    }

    private void onContext(Runnable task) {
        if (!Contexts.run(context, task)) {
            stopped = true;
        }
    }
}
