package dev.meterwire.line;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.event.Exchanged;
import dev.meterwire.line.VirtualLine.Burst;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.Framing;
import dev.meterwire.protocol.ModbusFrame;
import dev.meterwire.testing.Logs;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LineFaultsTest {
    private static final String OIL = "id: oil, model: vsn2, address: 1, poll: 200ms, timeout: 100ms";

    @Test
    void strayBytesAroundAReplyCostNothingAndRestartTheSilence() {
        VirtualLine line = VirtualLine.ofControllers(1, "poll: 0ms");
        line.wire = (request, reply) ->
                List.of(new Burst(0, new byte[] {0}), new Burst(0, reply), new Burst(10, new byte[] {-1}));
        line.start().run(10_000);

        assertThat(line.all(Exchanged.class))
                .isNotEmpty()
                .allMatch(exchange -> exchange.ending() == Exchanged.Ending.OK);
        assertThat(line.heard).allMatch(request -> request.silenceBefore() >= 25_000_000);
    }

    @Test
    void aReplyInPiecesMayOutlastTheTimeout() {
        VirtualLine line = new VirtualLine(OIL);
        line.wire = (request, reply) -> IntStream.range(0, reply.length)
                .mapToObj(at -> new Burst(16, new byte[] {reply[at]}))
                .toList();

        assertThat(line.start().run(5000).statuses("oil")).containsExactly("online");
        assertThat(line.all(Exchanged.class)).allMatch(exchange -> exchange.ending() == Exchanged.Ending.OK);
    }

    @Test
    void anEchoIsNeverTakenForAnAcknowledgement() {
        VirtualLine line = VirtualLine.ofControllers(1, "poll: 1h, writable: true");
        line.echo = true;
        line.start();
        assertThat(line.ask("gas1", "{'set':{'setpoint':12}}")).isEqualTo("applied");
        assertThat(line.heard)
                .as("the read-back waited for the real one")
                .allMatch(request -> request.silenceBefore() >= 25_000_000);

        line.dead.add("gas1");
        assertThat(line.clear().ask("gas1", "{'set':{'setpoint':13}}")).isEqualTo("unknown/timeout");
        assertThat(line.all(Exchanged.class).get(0).detail())
                .isEqualTo("no reply within 150ms, only the adapter's echo");
    }

    @Test
    void aGarbledReplyIsNotSilenceSoThereIsNoBackOff() {
        VirtualLine line = new VirtualLine(OIL).start();
        line.wire = (request, reply) -> {
            reply[reply.length - 1] ^= 0x10;
            return List.of(new Burst(0, reply));
        };
        line.run(100).clear().run(60_000);

        assertThat(line.readings("oil")).isEmpty();
        assertThat(line.statuses("oil")).containsExactly("its reply has a wrong checksum");
        assertThat(line.heard).hasSize(300);
    }

    @Test
    void aTruncatedReplySaysSo() {
        VirtualLine line = new VirtualLine(OIL);
        line.wire = (request, reply) -> List.of(new Burst(0, Arrays.copyOf(reply, 9)));

        assertThat(line.start().run(5000).statuses("oil")).containsExactly("its reply broke off");
    }

    @Test
    void anExceptionIsReportedWithTheInstrumentsOwnMeaning() {
        VirtualLine line = new VirtualLine("id: gas, model: rrg12, address: 2", OIL);
        line.wire = (request, reply) ->
                List.of(new Burst(0, Framing.RTU.encode(new ModbusFrame(request.address(), 0x83, new byte[] {4}))));
        line.start().run(5000);

        assertThat(line.statuses("gas")).containsExactly("exception 4: wrong number of registers or flags");
        assertThat(line.statuses("oil")).containsExactly("exception 4: device failure");
    }

    @ParameterizedTest
    @ValueSource(ints = {110, 150, 250, 400, 590, 900, 1500})
    void aLateReplyIsNobodysAndCostsNoNeighbourItsHealth(int lateMillis) {
        VirtualLine line = new VirtualLine(
                        OIL.replace("200ms", "0ms"), "id: other, model: vsn2, address: 2, poll: 0ms, timeout: 100ms")
                .start();
        long[] busyUntil = {0};
        line.wire = (request, reply) -> {
            if (request.address() == 1) {
                busyUntil[0] = request.at() + (lateMillis + 40) * 1_000_000L;
                return List.of(new Burst(lateMillis, reply));
            }
            // The late reply and the neighbour's exchange collide.
            boolean collides = request.at() < busyUntil[0] && request.at() + 80_000_000 > busyUntil[0];
            return collides ? List.of() : List.of(new Burst(0, reply));
        };
        line.run(100).clear().run(120_000);

        assertThat(line.readings("oil")).isEmpty();
        assertThat(line.statuses("other")).isEmpty();
        assertThat(line.readings("other").size()).isGreaterThan(2000);
    }

    @Test
    void aLatePollIsNotTakenForTheReadBack() {
        VirtualLine line =
                VirtualLine.ofControllers(1, "poll: 2s, writable: true").start();
        line.wire = (request, reply) -> {
            line.wire = (later, prompt) -> List.of(new Burst(0, prompt));
            return List.of(new Burst(200, reply));
        };
        line.run(1010);

        assertThat(line.ask("gas1", "{'set':{'setpoint':12}}")).isEqualTo("applied");
    }

    @Test
    void aReplyFromBeforeAReconnectIsNotTakenForALaterRequest() {
        VirtualLine line = new VirtualLine("id: oil, model: vsn2, address: 1, poll: 0ms, timeout: 300ms").start();
        line.wire = (request, reply) -> {
            line.wire = (later, prompt) -> List.of();
            line.clear().time.clock().after(Duration.ofMillis(20), () -> {
                line.unplug();
                line.plugged = true;
            });
            return List.of(new Burst(200, reply));
        };

        assertThat(line.run(2000).readings("oil")).isEmpty();
        assertThat(line.openings).isEqualTo(2);
    }

    @Test
    void aBabblingLineEndsInAVerdictAndRecovers() {
        VirtualLine line = new VirtualLine(OIL).start().clear();
        line.dead.add("oil");
        Random random = new Random(1);
        for (int millis = 0; millis < 20_000; millis++) {
            line.run(1).noise(new byte[] {(byte) (millis < 10_000 ? random.nextInt() : 1)});
        }
        assertThat(line.readings("oil")).isEmpty();
        assertThat(line.statuses("oil")).isNotEmpty().doesNotContain("online");

        line.dead.clear();
        assertThat(line.run(2000).statuses("oil")).endsWith("online");
    }

    @Test
    void aLostPortIsRetriedCalmlyAndLoggedOnce() {
        try (Logs logs = Logs.capture()) {
            VirtualLine line = VirtualLine.ofControllers(3, "poll: 0ms").start().clear();
            line.unplug();
            line.run(25 * 60_000);

            assertThat(line.statuses("gas2")).endsWith("absent");
            assertThat(line.openings).isLessThan(760);
            assertThat(logs.lines())
                    .filteredOn(text -> text.contains("absent"))
                    .hasSize(3)
                    .last()
                    .asString()
                    .contains("times in 10 min");

            line.plugged = true;
            assertThat(line.run(2500).statuses("gas2")).endsWith("online");
        }
    }

    @Test
    void aDeviceServerThatWentHalfOpenIsConnectedAnew() {
        VirtualLine line = new VirtualLine(OIL);
        line.remote = true;
        line.start();
        line.wire = (request, reply) -> line.openings == 1 ? List.of() : List.of(new Burst(0, reply));

        assertThat(line.run(10_000).statuses("oil")).endsWith("online");
        assertThat(line.openings).isEqualTo(2);
    }

    @Test
    void aPortThatAnotherProgramHasRetunedIsSetUpAgainWithoutBeingClosed() {
        VirtualLine line = new VirtualLine(OIL).start().run(60_000);
        assertThat(line.settingsRestored).isZero();
        line.wire =
                (request, reply) -> List.of(new Burst(0, line.settingsRestored == 0 ? new byte[] {-8, -128} : reply));

        assertThat(line.run(10_000).statuses("oil")).containsExactly("online", "only noise came back", "online");
        assertThat(line.openings).isEqualTo(1);
    }

    @Test
    void aPasswordIsMaskedInTheTraceAndSoIsItsEcho() {
        VirtualLine line = new VirtualLine(
                "id: inlet, model: vkg2, address: 1, archives: [], writable: true, password: 777777777777");
        line.echo = true;
        line.start().run(5000).ask("inlet", "{'set':{'gas_density':0.7}}");

        assertThat(line.heard).anyMatch(request -> Bytes.hex(request.frame()).contains("37 37 37"));
        assertThat(line.all(Exchanged.class))
                .noneMatch(exchange -> exchange.toString().contains("37 37 37"));
    }
}
