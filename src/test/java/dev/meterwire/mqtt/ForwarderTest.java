package dev.meterwire.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.event.Reading;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.TokenBucket;
import dev.meterwire.store.Entry;
import dev.meterwire.store.Page;
import dev.meterwire.testing.VirtualTime;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** One forwarder in virtual time, over a link with a delay and a rate. */
class ForwarderTest implements Forwarder.Source {
    private final VirtualTime time = new VirtualTime();
    private final Clock clock = time.clock();
    private final List<Long> sent = new ArrayList<>();
    private long oldest = 1;
    private long head;
    private long cursor;
    private int reads;
    private long roundTripMillis = 10;
    private long microsAnEntry = 1;
    private long linkFreeAt;

    private Forwarder forwarder(TokenBucket pace) {
        Forwarder forwarder = new Forwarder(this, cursor, head, this::deliver, clock, pace);
        forwarder.pump();
        return forwarder;
    }

    private static List<Entry> entries(long first, long last) {
        return LongStream.rangeClosed(first, last)
                .mapToObj(id -> new Entry(id, new Reading("a", id, 0, Map.of())))
                .toList();
    }

    private void live(Forwarder forwarder, int perSecond, int seconds) {
        for (int tenth = 0; tenth < 10 * seconds; tenth++) {
            head += perSecond / 10;
            forwarder.committed(entries(head - perSecond / 10 + 1, head));
            time.advanceMillis(100);
        }
    }

    @Test
    void whileItKeepsUpItNeverReadsTheStore() {
        live(forwarder(null), 500, 10);

        assertThat(cursor).isEqualTo(5000);
        assertThat(reads).isZero();
    }

    @Test
    void aBacklogGoesFirstAndInOrderAndWhatWasDroppedIsPassed() {
        oldest = 501;
        head = 10_000;
        live(forwarder(null), 100, 10);

        assertThat(sent).isEqualTo(LongStream.rangeClosed(501, 11_000).boxed().toList());
        assertThat(cursor).isEqualTo(11_000);
    }

    @Test
    void theReplayRateIsOnTopOfTheLiveRate() {
        head = 100_000;
        live(forwarder(new TokenBucket(100, 256, clock)), 500, 100);

        assertThat(head - cursor).isBetween(89_000L, 90_100L);
    }

    @Test
    void theCursorWaitsForTheAcknowledgement() {
        head = 3;
        roundTripMillis = 1000;
        Future<Void> drained = forwarder(null).drained();
        time.advanceMillis(999);
        assertThat(sent).hasSize(3);
        assertThat(cursor).isZero();

        time.advanceMillis(10);
        assertThat(cursor).isEqualTo(3);
        assertThat(drained.succeeded()).isTrue();
    }

    @Test
    void onASlowLinkLittleIsQueuedAheadOfLiveState() {
        head = 100_000;
        microsAnEntry = 20_000;
        forwarder(null);
        time.advanceMillis(10_000);

        for (int second = 0; second < 50; second++) {
            time.advanceMillis(1000);
            assertThat(Duration.ofNanos(linkFreeAt - clock.nanos())).isLessThan(Duration.ofMillis(500));
        }
        assertThat(cursor).isGreaterThan(2900);
    }

    @Test
    void aLongDelayAloneDoesNotStarveIt() {
        head = 100_000;
        roundTripMillis = 700;
        forwarder(null);
        time.advanceMillis(60_000);

        assertThat(cursor).isGreaterThan(30_000);
    }

    @Test
    void inLargeBatchesAFewSlowRoundTripsKeepUpWithManyReadings() {
        roundTripMillis = 3000;
        Forwarder forwarder = forwarder(null);
        forwarder.sendFewLargeBatches();
        live(forwarder, 50, 60);

        assertThat(head - cursor).isLessThanOrEqualTo(2 * 3 * 50);
    }

    @Test
    void whatWasNotSentYetIsReadAgainAndNothingIsSkippedOrRepeated() {
        head = 2000;
        Forwarder forwarder = forwarder(null);
        for (int step = 0; step < 20; step++) {
            forwarder.forgetUnsent();
            time.advanceMillis(step % 3);
        }
        time.advanceMillis(5000);

        assertThat(sent).isEqualTo(LongStream.rangeClosed(1, 2000).boxed().toList());
    }

    @Test
    void entriesRunAheadOfOneThatIsRefusedOnlySoFar() {
        head = 100_000;
        roundTripMillis = 3_600_000;
        forwarder(null).runAheadWhile(() -> true);
        time.advanceMillis(10_000);

        assertThat(sent).hasSizeBetween(4096, 4200);
        assertThat(cursor).isZero();
    }

    @Override
    public Future<Page> read(long after, int limit) {
        reads++;
        long first = Math.max(after + 1, oldest);
        long last = Math.min(head, first + limit - 1);
        Promise<Page> page = Promise.promise();
        clock.after(Duration.ofMillis(1), () -> page.complete(new Page(entries(first, last), last)));
        return page.future();
    }

    @Override
    public void advance(long id) {
        cursor = id;
    }

    private Future<Void> deliver(List<Entry> entries) {
        entries.forEach(entry -> sent.add(entry.id()));
        linkFreeAt = Math.max(linkFreeAt, clock.nanos()) + entries.size() * microsAnEntry * 1000;
        Promise<Void> acknowledged = Promise.promise();
        clock.at(linkFreeAt + roundTripMillis * 1_000_000, acknowledged::complete);
        return acknowledged.future();
    }
}
