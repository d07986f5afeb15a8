package dev.meterwire.scan;

import dev.meterwire.agent.EventLoop;
import dev.meterwire.line.link.Direction;
import dev.meterwire.line.link.Link;
import dev.meterwire.line.link.PortName;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.runtime.Words;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A link for a thread that may block. Once it is lost, its methods throw {@link UncheckedIOException}. */
final class BlockingLink implements AutoCloseable {
    private static final int CHUNKS = 256;

    private final EventLoop loop = new EventLoop();
    private final Context context = loop.vertx().getOrCreateContext();
    private final BlockingQueue<byte[]> heard = new ArrayBlockingQueue<>(CHUNKS);
    private final Link link;
    private volatile @Nullable String loss;

    BlockingLink(PortName port, SerialFormat format, Direction direction) {
        link = port.link(context, format, direction);
    }

    /** Opens it anew, if it was open. */
    void open() throws IOException {
        Link.Listener listener = new Link.Listener() {
            @Override
            public void received(byte[] bytes, long at) {
                // Only a babbling line fills the queue, and there is no reply to lose on one.
                heard.offer(bytes);
            }

            @Override
            public void lost(String cause) {
                loss = loss == null ? cause : loss;
            }
        };
        Optional<String> failure = onLoop(() -> link.close()
                .compose(closed -> {
                    loss = null;
                    return link.open(listener);
                })
                .map(opened -> Optional.<String>empty())
                .otherwise(cause -> Optional.of(Words.cause(cause))));
        if (failure.isPresent()) {
            throw new IOException(failure.get());
        }
    }

    /** Returns when the frame has been handed to the port. */
    void send(byte[] frame, SerialFormat format) {
        onLoop(() -> {
            link.send(frame, format, System.nanoTime());
            return Future.succeededFuture(true);
        });
    }

    /** The next bytes; empty if none have come by that moment on the monotonic clock. */
    Optional<byte[]> receive(long deadline) {
        try {
            byte[] bytes = heard.poll(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
            if (loss != null) {
                throw new UncheckedIOException(new IOException(loss));
            }
            return Optional.ofNullable(bytes);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new UncheckedIOException(new InterruptedIOException("interrupted"));
        }
    }

    @Override
    public void close() {
        onLoop(() -> {
            link.release();
            return link.close().map(true);
        });
        loop.close();
    }

    private <T> T onLoop(Supplier<Future<T>> work) {
        Promise<T> done = Promise.promise();
        context.runOnContext(
                ignored -> Future.succeededFuture().compose(ready -> work.get()).onComplete(done));
        return done.future().await();
    }
}
