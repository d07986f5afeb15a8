package dev.meterwire.line;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.vkg2.Vkg2Simulator;
import dev.meterwire.event.ArchiveRecord;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ShortCallsTest {
    @Test
    void aSeldomPolledDeviceIsOfflineBetweenCallsAndEachCallStartsWithAPoll() {
        VirtualLine line = new VirtualLine(
                        Map.of("port", "'listen://127.0.0.1:4001'"), "id: gas, model: rrg12, address: 1, poll: 1h")
                .start();
        line.clear().unplug();
        assertThat(line.run(2000).statuses("gas")).isNotEmpty().doesNotContain("online");

        line.plugged = true;
        assertThat(line.run(3000).readings("gas")).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource({"1s, 700", "1s, 2000", "1h, 2000"})
    void anArchiveCompletesOverCallsOfAMinute(String poll, int roundTripMillis) {
        VirtualLine line = new VirtualLine(
                Map.of("port", "'listen://127.0.0.1:4001'"),
                "id: station, model: vkg2, address: 1, archives: [hourly], poll: " + poll);
        Vkg2Simulator computer = (Vkg2Simulator) line.instruments.get("station");
        LocalDateTime first = computer.clock().minusHours(48).withMinute(0);
        IntStream.of(1, 2).forEach(pipe -> computer.reset(pipe, first));
        line.remote = true;
        line.wire = (request, reply) -> List.of(new VirtualLine.Burst(roundTripMillis, reply));
        line.start();

        for (int call = 0; call < 60; call++) {
            line.plugged = true;
            line.run(60_000).unplug();
            line.run(5 * 60_000);
        }

        assertThat(line.all(ArchiveRecord.class).stream()
                        .map(ArchiveRecord::period)
                        .distinct())
                .startsWith(IntStream.range(0, 48).mapToObj(first::plusHours).toArray(LocalDateTime[]::new));
    }
}
