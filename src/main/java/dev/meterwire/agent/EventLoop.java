package dev.meterwire.agent;

import io.vertx.core.Deployable;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import java.util.function.Supplier;

/**
 * Vert.x with one event loop, driven from a thread that may block. One is enough for thousands of readings a second,
 * and a reading then crosses no thread on its way from the line to the broker.
 */
public final class EventLoop implements AutoCloseable {
    private static final int WORKERS = 4;

    private final Vertx vertx = Vertx.vertx(new VertxOptions()
            .setEventLoopPoolSize(1)
            .setWorkerPoolSize(WORKERS)
            .setInternalBlockingPoolSize(2)
            .setDisableTCCL(true)
            // Nothing may be written outside data_dir.
            .setFileSystemOptions(
                    new FileSystemOptions().setClassPathResolvingEnabled(false).setFileCachingEnabled(false)));

    public Vertx vertx() {
        return vertx;
    }

    /** Starts a verticle, and returns what stops it. */
    public Supplier<Future<Void>> deploy(Deployable verticle) {
        String id = vertx.deployVerticle(verticle).await();
        return () -> vertx.undeploy(id);
    }

    @Override
    public void close() {
        vertx.close().await();
    }
}
