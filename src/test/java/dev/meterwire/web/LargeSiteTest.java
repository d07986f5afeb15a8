package dev.meterwire.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.agent.EventLoop;
import dev.meterwire.event.Description;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.DeviceStatus;
import dev.meterwire.event.Exchanged;
import dev.meterwire.event.LineStatus;
import dev.meterwire.event.Point;
import dev.meterwire.runtime.Bus;
import dev.meterwire.runtime.Clock;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import reactor.test.scheduler.VirtualTimeScheduler;

/** What the console remembers stays within its bounds, however long and large the site. */
class LargeSiteTest {
    private final EventLoop loop = new EventLoop();
    private final Bus bus = new Bus(loop.vertx());

    @AfterEach
    void close() {
        loop.close();
    }

    @Test
    void aLinesLoadIsItsBusyShareOfTheLastTenSecondsAndItsFramesAreBounded() {
        VirtualTimeScheduler time = VirtualTimeScheduler.create();
        LineStatistics statistics = new LineStatistics(bus.site(), new Clock(time, InstantSource.system()));
        bus.publish(new LineStatus("line", "port", LineStatus.State.OPEN, null));

        for (int second = 0; second < 30; second++) {
            for (int i = 0; i < (second < 20 ? 90 : 25); i++) {
                Exchanged.Ending ending = second == 0 && i == 0 ? Exchanged.Ending.SILENCE : Exchanged.Ending.OK;
                statistics.add(new Exchanged(
                        "line", "d", 0, "read", "01", "", ending, "", Duration.ZERO, Duration.ofMillis(10)));
            }
            time.advanceTimeBy(Duration.ofSeconds(1));
            statistics.tick();
        }

        assertThat(statistics.summary("line")).isEqualTo(new LineStatistics.Summary(0.25, 2050, 1));
        assertThat(statistics.detail("line", 0).frames()).hasSize(100);
        assertThat(statistics.detail("line", 0).failures())
                .map(LineStatistics.Frame::number)
                .containsExactly(1L);
    }

    @Test
    void aLineThatIsLookedAtKeepsItsFramesAmongThousands() {
        LineStatistics statistics =
                new LineStatistics(bus.site(), Clock.on(loop.vertx().getOrCreateContext()));
        IntStream.range(0, 2000).forEach(line -> statistics.add(exchange("line" + line)));

        assertThat(statistics.detail("line7", 0).frames()).hasSize(1);
        for (int i = 0; i < 200; i++) {
            statistics.add(exchange("line7"));
            statistics.add(exchange("line8"));
        }

        assertThat(statistics.detail("line7", 0).frames()).hasSize(100);
        assertThat(statistics.detail("line8", 0).frames()).hasSize(1);
    }

    @Test
    void theMetricsShowEveryOneOfAThousandLinesAndAnUnsetClock() throws IOException {
        Metrics metrics = new Metrics(bus.site(), InstantSource.fixed(Instant.EPOCH));
        for (int n = 0; n < 1000; n++) {
            bus.publish(new LineStatus("line" + n, "port", LineStatus.State.OPEN, null));
            online("on-line" + n);
            metrics.count(exchange("line" + n));
        }
        List<String> series = new String(metrics.scrape(), UTF_8).lines().toList();

        assertThat(series)
                .filteredOn(line -> line.startsWith("meterwire_line_open{"))
                .hasSize(1000);
        assertThat(series)
                .contains(
                        "meterwire_clock_set 0.0",
                        "meterwire_commands_total{origin=\"broker\",status=\"acknowledged\"} 0.0");
    }

    private static Exchanged exchange(String line) {
        return new Exchanged(
                line, "on-" + line, 0, "read", "01", "", Exchanged.Ending.OK, "", Duration.ZERO, Duration.ofMillis(10));
    }

    private void online(String id) {
        Description description = new Description(Map.of(), List.of(Point.number("flow", "%", "")), List.of());
        bus.publish(new DeviceMeta(id, "line", "model", true, description, Set.of()));
        bus.publish(new DeviceStatus(id, true, null, 0));
    }
}
