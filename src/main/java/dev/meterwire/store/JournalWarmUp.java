package dev.meterwire.store;

import dev.meterwire.event.Result;
import io.vertx.core.Promise;

/** Has the JVM load and compile the encoding of commands and results before the first real one. Nothing is written. */
public final class JournalWarmUp {
    private JournalWarmUp() {}

    public static void run(Result result) {
        WriteBuffer buffer = new WriteBuffer();
        buffer.begin(result.command(), Promise.promise());
        FrameWriter frames = new FrameWriter(0);
        frames.begin(0);
        buffer.take(1).begun().forEach(frames::command);
        frames.entry(new Entry(1, result));
        frames.finish();
    }
}
