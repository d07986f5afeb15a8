package dev.meterwire.line;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.event.Quality;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Value;
import dev.meterwire.line.ReportRule.Sample;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;
import reactor.test.StepVerifier;

class ReportRuleTest {
    private static final ReportRule RULE = new ReportRule(Map.of("flow", 0.1), Duration.ofSeconds(60));

    private static Sample sample(long second, Value flow, boolean forced) {
        return new Sample(
                Map.of("flow", flow), second, Duration.ofSeconds(second).toNanos(), forced);
    }

    /** The seconds at which polls pass, of one a second. */
    private static List<Long> passing(Value... flows) {
        return RULE.filter(Flux.range(0, flows.length).map(second -> sample(second, flows[second], false)))
                .map(Sample::ts)
                .collectList()
                .block();
    }

    @Test
    void aNumberPassesWhenItHasMovedMoreThanItsDeadbandSinceItLastDid() {
        assertThat(passing(Value.of(0.3), Value.of(0.35), Value.of(0.4), Value.of(0.41), Value.of(0.35), Value.of(0.3)))
                .containsExactly(0L, 3L, 5L);
    }

    @Test
    void aChangeOfQualityAlwaysPasses() {
        Value fault = Value.fault(Quality.SENSOR_FAULT);

        assertThat(passing(
                        Value.of(1), new Value.Substituted(1), fault, fault, Value.fault(Quality.INVALID), Value.of(1)))
                .containsExactly(0L, 1L, 2L, 4L, 5L);
    }

    @Test
    void aSteadyValueHasAHeartbeatAndAReadBackAlwaysPasses() {
        StepVerifier.withVirtualTime(() -> RULE.filter(Flux.interval(Duration.ofSeconds(1))
                                .map(second -> sample(second, Value.of(1), second == 70)))
                        .map(Sample::ts))
                .thenAwait(Duration.ofSeconds(1))
                .expectNext(0L)
                .expectNoEvent(Duration.ofSeconds(60))
                .expectNext(60L)
                .expectNoEvent(Duration.ofSeconds(10))
                .expectNext(70L)
                .thenCancel()
                .verify();
    }

    @Test
    void seqHasNoGapsForPollsThatWereNotPublished() {
        VirtualLine line = VirtualLine.ofControllers(1, "poll: 100ms, report: {heartbeat: 10s}")
                .start()
                .run(30_000);

        assertThat(line.readings("gas1").stream().map(Reading::seq)).containsExactly(1L, 2L, 3L, 4L);
    }
}
