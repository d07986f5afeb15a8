package dev.meterwire.line;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.event.DeviceEvent;
import dev.meterwire.event.Exchanged;
import dev.meterwire.event.Reading;
import dev.meterwire.protocol.Bytes;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.api.Test;

class ScheduleTest {
    /** Request, reply, and a silence before each. */
    private static final double RRG_POLL_MILLIS = 21 * 10 / 19.2 + 50;

    @Test
    void pollsKeepTheirRateWithoutDriftWhateverTheWallClockDoes() {
        VirtualLine line = VirtualLine.ofControllers(2, "poll: 200ms").start().clear();
        line.run(300_000).time.stepWallClock(Duration.ofHours(-3));
        line.run(300_000);

        List<Long> starts = line.heard.stream()
                .filter(request -> request.address() == 1)
                .map(VirtualLine.Heard::at)
                .toList();
        assertThat(starts).hasSize(3000);
        assertThat(starts.subList(1, 3000)).allMatch(at -> at % 200_000_000 == 0);
        assertThat(line.statuses("gas1")).isEmpty();
    }

    @Test
    void aFullLineRunsAtTheWiresLimitAndKeepsEverySilence() {
        VirtualLine line = VirtualLine.ofControllers(8, "poll: 0ms")
                .start()
                .run(2000)
                .clear()
                .run(60_000);

        assertThat((double) line.all(Reading.class).size())
                .isCloseTo(60_000 / RRG_POLL_MILLIS, Percentage.withPercentage(0.2));
        assertThat(line.heard).allMatch(request -> request.silenceBefore() == 25_000_000);
    }

    @Test
    void theSlowestModelSetsTheSilenceForEveryone() {
        VirtualLine line = new VirtualLine(
                        "id: gas, model: rrg12, address: 1, poll: 0ms", "id: oil, model: vsn2, address: 2, poll: 0ms")
                .start();

        assertThat(line.readings("oil")).isNotEmpty();
        assertThat(line.heard).allMatch(request -> request.silenceBefore() >= 25_000_000);
    }

    @Test
    void aDeviceGetsItsRestBetweenAnyTwoRequestsWhileOthersUseTheLine() {
        VirtualLine line = new VirtualLine(
                "id: slow, model: modbus, address: 1, poll: 0ms, writable: true, profile: {pause: 200ms, points: {a: {holding: 4, writable: true}, b: {holding: 1}}}",
                "id: oil, model: vsn2, address: 2, poll: 0ms");
        line.instruments.put("slow", new Rrg12Simulator(1, line.time));

        assertThat(line.start().ask("slow", "{'set':{'a':7}}")).isEqualTo("applied");
        List<Long> starts = line.heard.stream()
                .filter(request -> request.address() == 1)
                .map(VirtualLine.Heard::at)
                .toList();
        assertThat(IntStream.range(1, starts.size()).mapToLong(n -> (starts.get(n) - starts.get(n - 1)) / 1_000_000))
                .allMatch(millis -> millis > 200 && millis < 290);
        assertThat(line.readings("oil")).hasSizeGreaterThan(200);
    }

    @Test
    void eachDeviceIsAskedAtItsOwnSpeedAfterTheSilenceOfTheSlowest() {
        VirtualLine line = new VirtualLine(
                        Map.of("port", "virtual", "baud", "115200"),
                        "id: water, model: azhk3122, address: 1",
                        "id: oil, model: vsn2, address: 2, baud: 1200")
                .start();

        assertThat(line.heard.stream().map(request -> request.address() + " at " + request.format()))
                .containsOnly("1 at 115200 8N2", "2 at 1200 8N2");
        assertThat(line.heard).allMatch(request -> request.silenceBefore() >= 32_000_000);
    }

    @Test
    void sevenDataBitsReachThePort() {
        VirtualLine line = new VirtualLine(
                        Map.of("port", "virtual", "data_bits", "7", "parity", "even"),
                        "id: water, model: azhk3122, address: 1, framing: ascii")
                .start();

        assertThat(line.readings("water")).isNotEmpty();
        assertThat(line.heard).allMatch(request -> request.format().toString().equals("9600 7E1"));
    }

    @Test
    void nothingIsSentUntilTheConnectDelayIsOver() {
        VirtualLine line = new VirtualLine(
                        Map.of("port", "virtual", "connect_delay", "1500ms"), "id: oil, model: vsn2, address: 1")
                .start();
        assertThat(line.heard).isEmpty();
        assertThat(line.run(1000).statuses("oil")).containsExactly("online");

        line.clear().unplug();
        line.plugged = true;
        assertThat(line.run(1500).heard).isEmpty();
        assertThat(line.run(500).readings("oil")).isNotEmpty();
    }

    @Test
    void anOverbookedLineIsSharedFairlyAndASlowPollKeepsItsRate() {
        VirtualLine line = new VirtualLine(
                "id: a, model: rrg12, address: 1, poll: 0ms",
                "id: b, model: rrg12, address: 2, poll: 10ms",
                "id: c, model: rrg12, address: 3, poll: 50ms",
                "id: slow, model: rrg12, address: 4, poll: 1s");
        line.start().clear().run(100_000);

        assertThat(line.readings("slow")).hasSizeBetween(99, 101);
        assertThat(Stream.of("a", "b", "c").map(id -> line.readings(id).size()))
                .allMatch(count -> count > 400 && count < 620);
    }

    @Test
    void threeMissesMakeADeviceOfflineAndOneGoodPollOnline() {
        VirtualLine line = VirtualLine.ofControllers(1, "poll: 1s").start().run(500);
        line.dead.add("gas1");
        assertThat(line.run(2000).statuses("gas1")).containsExactly("online");

        assertThat(line.run(1000).statuses("gas1")).containsExactly("online", "no reply within 150ms");

        line.dead.clear();
        line.clear().run(2000);
        assertThat(line.statuses("gas1")).containsExactly("online");
        assertThat(Bytes.hex(line.heard.get(0).frame()))
                .as("its identity is read again")
                .startsWith("01 03 00 00 00 02");
    }

    @Test
    void seqRisesByOneAndMetaComesBeforeStatusAndReadings() {
        VirtualLine line = VirtualLine.ofControllers(1, "poll: 100ms").start();

        assertThat(line.all(DeviceEvent.class).stream()
                        .limit(4)
                        .map(event -> event.getClass().getSimpleName()))
                .containsExactly("DeviceMeta", "DeviceMeta", "DeviceStatus", "Reading");
        assertThat(line.readings("gas1").stream().limit(5).map(Reading::seq)).containsExactly(1L, 2L, 3L, 4L, 5L);
    }

    @Test
    void deadDevicesBackOffAndAreSeenAgainWithinTenSeconds() {
        VirtualLine line = VirtualLine.ofControllers(8, "poll: 0ms").start().run(1000);
        line.dead.addAll(Set.of("gas2", "gas5"));
        line.run(15_000).clear().run(80_000);
        assertThat(line.all(Reading.class).size() * RRG_POLL_MILLIS / 80_000).isGreaterThan(0.95);

        for (int offset = 0; offset < 8000; offset += 700) {
            line.dead.add("gas5");
            line.run(30_000 + offset).clear().dead.remove("gas5");
            assertThat(line.run(10_000).statuses("gas5")).containsExactly("online");
        }
    }

    @Test
    void theBackOffStartsShortAndGrows() {
        VirtualLine line = VirtualLine.ofControllers(1, "poll: 0ms");
        line.dead.add("gas1");
        line.start().run(40_000);

        List<Long> gaps = IntStream.range(1, 9)
                .mapToObj(n -> (line.heard.get(n).at() - line.heard.get(n - 1).at()) / 100_000_000)
                .toList();
        assertThat(gaps).as("tenths of a second").containsExactly(6L, 6L, 6L, 11L, 21L, 41L, 81L, 81L);
    }

    @Test
    void aDeviceWithALongPeriodIsStillLookedForOften() {
        VirtualLine line = VirtualLine.ofControllers(1, "poll: 1h");
        line.dead.add("gas1");
        line.start().run(60_000).dead.clear();

        assertThat(line.run(10_000).readings("gas1")).hasSize(1);
    }

    @Test
    void archivesGetAThirdOfALineWithNoSpareTimeAndStarveNoPoll() {
        VirtualLine line = new VirtualLine(
                "id: inlet, model: vkg2, address: 1, poll: 0ms", "id: oil, model: vsn2, address: 2, poll: 0ms");
        line.start().run(5000).clear().run(120_000);

        long archiveNanos = line.all(Exchanged.class).stream()
                .filter(exchange ->
                        exchange.sent().startsWith("01 04") || exchange.sent().startsWith("01 10"))
                .mapToLong(exchange -> exchange.lineTime().toNanos())
                .sum();
        assertThat(archiveNanos / 120e9).isBetween(0.34, 0.45);
        assertThat(line.readings("inlet").size()).isGreaterThan(100);
        assertThat(line.readings("oil").size()).isGreaterThan(100);
    }

    @Test
    void archivesTakeTheSpareTimeAndPollsKeepTheirRate() {
        VirtualLine line = new VirtualLine(
                "id: inlet, model: vkg2, address: 1, poll: 5s", "id: oil, model: vsn2, address: 2, poll: 500ms");
        line.start().run(4000).clear().run(100_000);

        assertThat(line.readings("oil")).hasSizeBetween(199, 201);
        assertThat(line.readings("inlet")).hasSizeBetween(19, 21);
        assertThat(line.all(Exchanged.class).stream()
                                .mapToLong(exchange -> exchange.lineTime().toNanos())
                                .sum()
                        / 100e9)
                .isGreaterThan(0.95);
    }
}
