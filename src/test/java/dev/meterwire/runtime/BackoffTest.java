package dev.meterwire.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BackoffTest {
    @Test
    void waitsDoubleUpToTheCeilingAndStartAgain() {
        Backoff backoff = new Backoff(Duration.ofSeconds(1), Duration.ofSeconds(5));

        assertThat(Stream.generate(backoff::next).limit(5).map(Duration::toSeconds))
                .containsExactly(1L, 2L, 4L, 5L, 5L);
        backoff.reset();
        assertThat(backoff.next()).hasSeconds(1);
    }

    @Test
    void aFleetsWaitsAreSpreadOverTheUpperHalf() {
        Backoff backoff = new Backoff(Duration.ofSeconds(16), Duration.ofSeconds(16));

        Map<Long, Long> perSecond = Stream.generate(backoff::nextJittered)
                .limit(10_000)
                .collect(Collectors.groupingBy(wait -> wait.minusNanos(1).toSeconds(), Collectors.counting()));

        assertThat(perSecond).containsOnlyKeys(LongStream.range(8, 16).boxed().toList());
        assertThat(perSecond.values()).allMatch(count -> count < 2000);
    }
}
