package dev.meterwire.agent;

import static dev.meterwire.testing.Eventually.eventually;
import static dev.meterwire.testing.Plant.ROOT;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.DriverBench;
import dev.meterwire.device.Models;
import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.device.vkg2.Vkg2Simulator;
import dev.meterwire.event.Value;
import dev.meterwire.mqtt.Message;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.Framing;
import dev.meterwire.protocol.ModbusFrame;
import dev.meterwire.testing.Cable;
import dev.meterwire.testing.Counter;
import dev.meterwire.testing.Mosquitto;
import dev.meterwire.testing.Peer;
import dev.meterwire.testing.Plant;
import dev.meterwire.testing.Program;
import dev.meterwire.testing.Relay;
import dev.meterwire.testing.VirtualTime;
import dev.meterwire.yaml.Quantities;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Mixes every fault of line, network and process for a time, and then accounts for each reading, each archive record and each write, under both versions of MQTT. Set
 * {@code -Dsoak.time=20m} and {@code -Dsoak.seed=N} for another run.
 */
@Tag("interop")
class SoakTest {
    private static final Duration TIME =
            Quantities.duration(System.getProperty("soak.time", "35s")).orElseThrow();
    private static final long SEED = Long.getLong("soak.seed", 1);
    private static final List<String> METERS = List.of("east", "west");
    private static final Duration TIMEOUT = Duration.ofMillis(600);

    /** A kill may lose the last 50 ms, which is a reading or two of each meter; this leaves room for a busy machine. */
    private static final int LOST_TO_A_KILL = 4;

    @RegisterExtension
    final Plant plant = new Plant();

    private final Random random = new Random(SEED);
    private final Random wireRandom = new Random(SEED);
    private final List<Counter> counters = List.of(new Counter(1), new Counter(2));
    /** For each meter, the counts whose replies were spoiled, and those that were in flight at a kill or an unplug. */
    private final List<Set<Integer>> spoiled = List.of(ConcurrentHashMap.newKeySet(), ConcurrentHashMap.newKeySet());

    private final List<Set<Integer>> excused = List.of(new HashSet<>(), new HashSet<>());
    private final List<Peer> peers = new ArrayList<>();
    private final Map<String, Integer> tally = new TreeMap<>();
    private final InstantSource computerTime = InstantSource.fixed(Instant.now());
    private final Random meteringRandom = new Random(SEED);
    /** For how many more replies the link to the VKG-2 is slower than its timeout. */
    private final AtomicInteger slowReplies = new AtomicInteger();

    private String protocol;
    private Cable metering;
    private volatile boolean echo;
    private int asked;
    private Mosquitto mosquitto;
    private Relay relay;
    private Cable cable;
    private Program agent;

    @ParameterizedTest
    @ValueSource(strings = {"3.1.1", "5"})
    @Timeout(value = 24, unit = TimeUnit.HOURS)
    void everyReadingServedIsDeliveredInOrderAndNothingIsWrittenUnasked(String version) throws IOException {
        protocol = version;
        mosquitto = plant.own(new Mosquitto(plant.folder()));
        peers.add(plant.join(mosquitto.port()));
        relay = plant.own(new Relay(mosquitto.port()));
        cable = plant.cable("line", counters.get(0), counters.get(1), new Rrg12Simulator(3, InstantSource.system()));
        cable.spoil(this::spoil);
        metering = plant.cable("metering", computer());
        metering.spoil(this::delay);
        plant.peer().publish(Message.retained(ROOT + "argon/set/gate", "open".getBytes(UTF_8)));
        launch();

        for (long end = System.nanoTime() + TIME.toNanos(); System.nanoTime() < end; ) {
            tally.merge(strike(), 1, Integer::sum);
            for (int commands = random.nextInt(4); commands > 0 && asked < 10_000; commands--) {
                plant.peer().publish(ROOT + "argon/set/setpoint", Value.format(++asked / 100.0));
            }
            awaitPolls(1 + random.nextInt(15));
        }
        cable.mend();
        metering.mend();
        relay.set(Relay.Mode.PASS);
        awaitPolls(3);

        for (int meter = 0; meter < METERS.size(); meter++) {
            assertDelivered(meter);
        }
        assertArchiveDelivered();
        List<Integer> written = cable.requests().stream()
                .filter(request -> request[1] != 3 && request[1] != 4)
                .map(SoakTest::setpointIn)
                .toList();
        assertThat(written)
                .isNotEmpty()
                .isSorted()
                .doesNotHaveDuplicates()
                .allMatch(value -> value >= 1 && value <= asked);
        System.out.printf(
                "MQTT %s, seed %d for %s: %s; %d of %d setpoints written%n",
                protocol, SEED, TIME, tally, written.size(), asked);
    }

    private String strike() throws IOException {
        switch (random.nextInt(13)) {
            case 0 -> {
                agent.kill();
                excuse(LOST_TO_A_KILL);
                launch();
                return "kill";
            }
            case 1 -> {
                cable.unplug();
                excuse(1);
                cable.plug();
                return "unplug";
            }
            case 2 -> {
                relay.set(Relay.Mode.REFUSE);
                restartBroker();
                return "broker restart";
            }
            case 3 -> {
                echo = !echo;
                return "echo on or off";
            }
            case 4 -> {
                plant.peer().publish(Message.of(ROOT + "argon/command", new byte[2 << 20]));
                return "huge message";
            }
            case 5 -> {
                slowReplies.set(1 + random.nextInt(6));
                return "slow link";
            }
            case 6 -> {
                relay.set(Relay.Mode.HOLD);
                plant.peer().publish(ROOT + "argon/set/setpoint", Value.format(++asked / 100.0));
                awaitPolls(5 + random.nextInt(30));
                relay.set(Relay.Mode.PASS);
                return "stall";
            }
            case 7 -> {
                for (int flap = 0; flap < 3; flap++) {
                    relay.set(Relay.Mode.REFUSE);
                    int connections = relay.connections();
                    relay.set(Relay.Mode.PASS);
                    eventually().until(() -> relay.connections() > connections);
                    awaitPolls(2);
                }
                return "flapping";
            }
            default -> {
                Relay.Mode mode = List.of(
                                Relay.Mode.REFUSE,
                                Relay.Mode.SWALLOW,
                                Relay.Mode.PASS,
                                Relay.Mode.PASS,
                                Relay.Mode.PASS)
                        .get(random.nextInt(5));
                relay.set(mode);
                return "link " + mode;
            }
        }
    }

    /** What the broker has acknowledged is its to keep, so the peer takes all of that before it goes down. */
    private void restartBroker() throws IOException {
        String marker = Integer.toString(peers.size());
        eventually()
                .until(() -> !plant.peer()
                        .last(ROOT + "status")
                        .path("state")
                        .asText()
                        .equals("online"));
        plant.peer().publish("marker", marker);
        plant.peer().awaitLast("marker", heard -> heard.asText().equals(marker));
        plant.peer().close();
        mosquitto.stop();
        mosquitto.start();
        peers.add(plant.join(mosquitto.port()));
    }

    private byte[] spoil(byte[] request, byte[] reply) {
        byte[] sent = reply.clone();
        int fault = wireRandom.nextInt(120);
        switch (fault) {
            case 0 -> sent[wireRandom.nextInt(sent.length)] ^= (byte) (1 << wireRandom.nextInt(8));
            case 1 -> sent = Arrays.copyOf(sent, wireRandom.nextInt(sent.length));
            case 2 -> wireRandom.nextBytes(sent);
            case 3 -> sent = Framing.RTU.encode(new ModbusFrame(request[0], request[1] | 0x80, new byte[] {4}));
            // The fault itself, not a wait for anything: the reply comes late.
            case 4 -> LockSupport.parkNanos(TIMEOUT.plusMillis(150).toNanos());
            case 5, 6, 7, 8, 9 -> sent = Bytes.join(new byte[] {0}, Bytes.join(sent, new byte[] {-1}));
            default -> {}
        }
        int meter = request[0] - 1;
        if (fault <= 4 && meter < METERS.size() && request[1] == 3 && request[5] == 9) {
            spoiled.get(meter).add(counters.get(meter).served());
        }
        return echo ? Bytes.join(request, sent) : sent;
    }

    private Vkg2Simulator computer() {
        Vkg2Simulator computer = new Vkg2Simulator(4, computerTime, ZoneOffset.UTC);
        computer.pipes(1, 3);
        return computer;
    }

    /** Replies come in order, some of them late, lost or after a stray byte. */
    private byte[] delay(byte[] request, byte[] reply) {
        if (reply.length > 0 && slowReplies.getAndUpdate(left -> Math.max(0, left - 1)) > 0) {
            LockSupport.parkNanos(
                    TIMEOUT.plusMillis(meteringRandom.nextInt(900)).toNanos());
        }
        return switch (meteringRandom.nextInt(150)) {
            case 0 -> new byte[0];
            case 1, 2 -> Bytes.join(new byte[] {0}, reply);
            default -> reply;
        };
    }

    /** As far as it has come, the archive has no gap, and each record is what the same driver reads on a clean wire. */
    private void assertArchiveDelivered() {
        DriverBench clean = new DriverBench(
                new VirtualTime(), Models.find("vkg2").orElseThrow(), 4, "archives: [hourly]", computer());
        clean.online().runChores();
        Map<String, Map<String, Value>> expected = new TreeMap<>();
        clean.archive.forEach(record -> expected.put(record.period().toString(), record.values()));
        Set<String> periods = new TreeSet<>();
        peers.stream().flatMap(peer -> peer.on(ROOT + "inlet/archive").stream()).forEach(record -> {
            String period = record.path("period").asText();
            periods.add(period);
            expected.get(period)
                    .forEach((point, value) -> value.number()
                            .ifPresent(number -> assertThat(
                                            record.path("values").path(point).asDouble(Double.NaN))
                                    .as("%s of %s", point, period)
                                    .isEqualTo(number)));
        });

        assertThat(periods)
                .isNotEmpty()
                .containsExactlyElementsOf(
                        expected.keySet().stream().limit(periods.size()).toList());
        System.out.printf(
                "%d of %d archive records were reached, and all of those delivered%n", periods.size(), expected.size());
    }

    private void assertDelivered(int meter) {
        String topic = ROOT + METERS.get(meter) + "/telemetry";
        int served = counters.get(meter).served();
        plant.peer().awaitLast(topic, reading -> Counter.countIn(reading) >= served);
        List<Integer> delivered = Counter.delivered(
                peers.stream().flatMap(peer -> peer.on(topic).stream()).toList());
        Set<Integer> missing = IntStream.rangeClosed(1, served).boxed().collect(Collectors.toCollection(TreeSet::new));
        delivered.forEach(missing::remove);
        missing.removeAll(spoiled.get(meter));

        assertThat(delivered).isSorted().doesNotHaveDuplicates().noneMatch(spoiled.get(meter)::contains);
        assertThat(missing).isSubsetOf(excused.get(meter));
        System.out.printf(
                "%s: %d served, %d spoiled on the wire, %d in flight at a kill or unplug, the rest delivered%n",
                topic, served, spoiled.get(meter).size(), missing.size());
    }

    private static int setpointIn(byte[] request) {
        assertThat(Bytes.hex(request)).startsWith("03 06 00 04");
        return Bytes.word(request, 2);
    }

    private void excuse(int last) {
        for (int meter = 0; meter < METERS.size(); meter++) {
            int served = counters.get(meter).served();
            // One more: a request may be on its way to the meter.
            IntStream.rangeClosed(served - last + 1, served + 1).forEach(excused.get(meter)::add);
        }
    }

    private void awaitPolls(int count) {
        int wanted = counters.get(0).served() + count;
        eventually().until(() -> counters.get(0).served() >= wanted);
    }

    private void launch() throws IOException {
        agent = plant.launch("""
                brokers: [{url: 'mqtt://127.0.0.1:%d', protocol: '%3$s', keep_alive: 1s, max_backoff: 500ms}]
                lines:
                  - id: line
                    port: ${DIR}/line
                    devices:
                      - {id: east, model: vsn2, address: 1, poll: 0ms, timeout: %2$dms}
                      - {id: west, model: vsn2, address: 2, poll: 0ms, timeout: %2$dms}
                      - {id: argon, model: rrg12, address: 3, poll: 500ms, timeout: %2$dms, writable: true}
                  - id: metering
                    port: ${DIR}/metering
                    baud: 19200
                    devices:
                      - {id: inlet, model: vkg2, address: 4, poll: 2s, timeout: %2$dms, archives: [hourly]}
                      - {id: dead, model: rrg12, address: 9}
                """.formatted(relay.port(), TIMEOUT.toMillis(), protocol));
    }
}
