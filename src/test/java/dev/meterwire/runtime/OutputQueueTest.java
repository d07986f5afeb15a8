package dev.meterwire.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class OutputQueueTest {
    @Test
    void aStreamThatNobodyReadsCostsLinesAndNoTime() {
        CompletableFuture<Boolean> read = new CompletableFuture<>();
        List<String> written = new CopyOnWriteArrayList<>();
        OutputQueue queue = new OutputQueue(
                line -> {
                    read.join();
                    written.add(line);
                },
                18);
        long before = OutputQueue.dropped();

        IntStream.range(0, 10).forEach(number -> queue.println("line " + number));
        queue.flush(Duration.ofMillis(10));

        assertThat(written).isEmpty();
        assertThat(OutputQueue.dropped() - before).isEqualTo(7);

        read.complete(true);
        queue.flush(Duration.ofMinutes(1));

        assertThat(written).hasSize(4).startsWith("line 0", "line 1", "line 2");
        assertThat(written.get(3)).startsWith("7 lines were dropped");
    }
}
