package dev.meterwire.web;

import dev.meterwire.agent.Agent;
import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.device.vkg2.Vkg2Simulator;
import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Value;
import dev.meterwire.testing.Plant;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.InstantSource;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Map;

/** The sites that the tests of this package share. The controller is on the cable "gas", the computer on "meter". */
final class Sites {
    static final String LOOPBACK = "http: {listen: '127.0.0.1:0'}\n";
    static final String TOKEN = "0123456789abcdef0123";
    static final String WITH_TOKEN = "http: {listen: '127.0.0.1:0', token: " + TOKEN + "}\n";

    static final String ARGON = """
            lines:
              - id: gas
                port: ${DIR}/gas
                devices:
                  - {id: argon, model: rrg12, address: 1, poll: 100ms, timeout: 1s, writable: [setpoint, gate, zero, ramp]}
            """;

    /** To follow {@link #ARGON}. */
    static final String INLET = """
              - id: meter
                port: ${DIR}/meter
                devices:
                  - {id: inlet, model: vkg2, address: 2, poll: 200ms, time_zone: UTC, archives: [], writable: [limiter1_pulse_count], password: "000000000000"}
            """;

    private Sites() {}

    /** A broker that never answers. The console works without one, and a real one takes seconds to stop. */
    static String silentBroker(Plant plant, String id) throws IOException {
        ServerSocket socket = plant.own(new ServerSocket(0, 1, InetAddress.getLoopbackAddress()));
        return "brokers: [{id: %s, url: 'mqtt://127.0.0.1:%d'}]\n".formatted(id, socket.getLocalPort());
    }

    static Agent start(Plant plant, String yaml) throws IOException {
        return plant.start(silentBroker(plant, "main") + yaml);
    }

    static Rrg12Simulator controller() {
        return new Rrg12Simulator(1, InstantSource.system());
    }

    static Vkg2Simulator computer() {
        return new Vkg2Simulator(2, InstantSource.system(), ZoneOffset.UTC);
    }

    static AlarmStatus alarm(AlarmStatus.State state) {
        return new AlarmStatus(
                "overflow",
                state,
                AlarmStatus.Severity.CRITICAL,
                "argon",
                "flow",
                "Too much argon",
                "flow is 90, above 80",
                Value.of(90),
                true,
                System.currentTimeMillis());
    }

    /** Has the store take a record of the computer's, as if it had been collected. */
    static void collect(Agent agent, String kind, LocalDateTime period, Value volume) {
        long ts = period.toInstant(ZoneOffset.UTC).toEpochMilli();
        agent.bus().publish(new ArchiveRecord("inlet", kind, period, ts, Map.of("pipe1_volume_standard", volume), ""));
    }
}
