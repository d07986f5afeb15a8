package dev.meterwire.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.testing.VirtualTime;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StallDetectorTest {
    private record Ping(long sentAt, Promise<Void> answered) {}

    private final VirtualTime time = new VirtualTime();
    private final Deque<Ping> pings = new ArrayDeque<>();
    private boolean writable = true;
    private final StallDetector stalls = new StallDetector(time.clock(), this::ping, () -> writable);

    private Future<Void> ping() {
        pings.add(new Ping(time.clock().nanos(), Promise.promise()));
        stalls.asked(time.clock().nanos());
        return pings.getLast().answered().future();
    }

    private void answer() {
        for (int waiting = pings.size(); waiting > 0; waiting--) {
            Ping ping = pings.remove();
            stalls.answered(ping.sentAt());
            ping.answered().complete();
        }
        time.advanceMillis(1);
    }

    @Test
    void aQuietLinkIsProbedSoThatItsStallShows() {
        stalls.start();
        time.advance(Duration.ofSeconds(12));

        assertThat(stalls.arrived()).isEqualTo(Duration.ofSeconds(12));
    }

    @Test
    void theQuietTimeBeforeAProbeCountsOnlyOnceItsAnswerIsLate() {
        stalls.start();
        time.advanceMillis(4500);
        assertThat(stalls.arrived()).isEqualTo(Duration.ofMillis(1500));

        time.advanceMillis(1500);
        answer();
        assertThat(stalls.arrived()).isEqualTo(Duration.ofSeconds(6));
    }

    @Test
    void aSiteWithNothingToWriteIsNotProbed() {
        writable = false;
        stalls.start();
        time.advance(Duration.ofMinutes(1));

        assertThat(pings).isEmpty();
        assertThat(stalls.arrived()).isZero();
    }

    @Test
    void whatTheBrokerHadQueuedBehindAStallIsOldTooUntilTheLinkIsQuiet() {
        stalls.start();
        ping();
        time.advance(Duration.ofSeconds(10));
        answer();
        for (int window = 0; window < 10; window++) {
            assertThat(IntStream.range(0, 20).mapToObj(count -> stalls.arrived()))
                    .containsOnly(Duration.ofSeconds(10));
            answer();
        }
        answer();

        assertThat(stalls.arrived()).isLessThan(Duration.ofSeconds(1));
    }

    @Test
    void steadyHeartbeatsDoNotKeepAStallAlive() {
        stalls.start();
        ping();
        time.advance(Duration.ofSeconds(10));
        for (int round = 0; round < 5; round++) {
            answer();
            stalls.arrived();
        }

        assertThat(stalls.arrived()).isLessThan(Duration.ofSeconds(1));
    }

    @Test
    void anAcknowledgementThatWasSkippedIsNoStall() {
        stalls.start();
        stalls.asked(time.clock().nanos());
        for (int second = 0; second < 20; second++) {
            time.advanceMillis(1000);
            ping();
            answer();
        }

        assertThat(stalls.arrived()).isZero();
    }
}
