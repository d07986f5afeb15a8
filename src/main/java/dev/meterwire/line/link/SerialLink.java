package dev.meterwire.line.link;

import static java.util.Objects.requireNonNull;

import dev.meterwire.protocol.SerialFormat;
import io.vertx.core.Context;
import io.vertx.core.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A local serial port. Each opening has its own {@link SerialThreads}, so that nothing of an old one reaches a new. */
final class SerialLink implements Link {
    /** Closing a port whose adapter was pulled can hang. */
    private static final long CLOSE_TIMEOUT_SECONDS = 2;

    private final Context context;
    private final String path;
    private final SerialFormat format;
    private final Direction direction;
    private @Nullable SerialThreads threads;

    SerialLink(Context context, String path, SerialFormat format, Direction direction) {
        this.context = context;
        this.path = path;
        this.format = format;
        this.direction = direction;
    }

    @Override
    public Future<Void> open(Listener listener) {
        return context.executeBlocking(() -> SerialPorts.open(path, format, direction), false)
                .map(port -> {
                    threads = new SerialThreads(port, format, direction, context, listener);

                    return null;
                });
    }

    @Override
    public void send(byte[] frame, SerialFormat wanted, long notBefore) {
        requireNonNull(threads).send(frame, wanted, notBefore);
    }

    @Override
    public void expect(int bytes) {
        requireNonNull(threads).expect(bytes);
    }

    @Override
    public void restoreSettings() {
        requireNonNull(threads).restoreSettings();
    }

    @Override
    public Future<Void> close() {
        SerialThreads closing = threads;
        threads = null;
        return closing == null
                ? Future.succeededFuture()
                : closing.stop()
                        .timeout(CLOSE_TIMEOUT_SECONDS, TimeUnit.SECONDS)
                        .onFailure(hung -> closing.unblock())
                        .otherwiseEmpty();
    }

    @Override
    public boolean isRemote() {
        return false;
    }
}
