package dev.meterwire.line;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.DriverBench;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.device.ModbusSimulator;
import dev.meterwire.device.Stubs;
import dev.meterwire.device.vkg2.Vkg2;
import dev.meterwire.device.vkg2.Vkg2Simulator;
import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Command;
import dev.meterwire.event.Exchanged;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Result;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.Framing;
import dev.meterwire.protocol.Match;
import dev.meterwire.protocol.ModbusFrame;
import dev.meterwire.protocol.ReplyParser;
import dev.meterwire.protocol.Request;
import dev.meterwire.testing.Counter;
import io.vertx.core.Future;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;

/** A reply belongs to its own request, whatever the link does short of changing the order of an instrument's replies. */
class ReplyOwnershipTest {
    private static final String PROFILE =
            "profile: {points: {a: {holding: 0, writable: true}, b: {holding: 200}, c: {holding: 400, type: uint32}, d: {coil: 3}}}";
    private static final List<String> DEVICES = List.of(
            "model: rrg12, writable: true",
            "model: vsn2",
            "model: azhk3122, writable: true",
            "model: azhk3122, framing: ascii, writable: true",
            "model: vse",
            "model: vkg2, time_zone: UTC, archives: [hourly], writable: true, password: '000000000000'",
            "model: modbus, writable: true, " + PROFILE);

    /** Replies come in order, each up to ten seconds after its request. Some are lost or damaged, and noise comes between. */
    private static final class SlowLink {
        final Random random;
        /** The last request of each kind that was heard, with the instrument's reply to that very request. */
        final Map<String, byte[]> replies = new HashMap<>();

        double trouble;
        long clearAt;

        SlowLink(VirtualLine line, Random random) {
            this.random = random;
            line.wire = (request, reply) -> {
                replies.put(Bytes.hex(request.frame()), reply);
                long due = request.at() / 1_000_000 + 60;
                long arrival =
                        Math.max(clearAt, due + (happens() ? random.nextInt(random.nextBoolean() ? 2000 : 9900) : 0));
                byte[] bytes = happens() ? spoil(reply) : reply;
                if (bytes.length > 0) {
                    clearAt = arrival;
                    int cut = random.nextInt(bytes.length);
                    line.time.clock().at(arrival * 1_000_000, () -> {
                        line.noise(Arrays.copyOf(bytes, cut));
                        line.noise(Arrays.copyOfRange(bytes, cut, bytes.length));
                    });
                }
                if (happens() && reply.length > 0) {
                    // Stray bytes at once, even ones that look like the start of the reply that is still to come.
                    return List.of(
                            new VirtualLine.Burst(0, random.nextBoolean() ? new byte[] {0} : Arrays.copyOf(reply, 3)));
                }
                return List.of();
            };
        }

        boolean happens() {
            return random.nextDouble() < trouble;
        }

        byte[] spoil(byte[] reply) {
            if (reply.length == 0 || random.nextBoolean()) {
                return new byte[0];
            }
            byte[] damaged = reply.clone();
            damaged[reply.length - 1] ^= 0x55;
            return damaged;
        }
    }

    @Property(seed = "11", tries = 50)
    void everyValueAndEveryResultIsWhatTheInstrumentHadForThatVeryRequest(@ForAll long seed) {
        Random random = new Random(seed);
        for (String device : DEVICES) {
            VirtualLine line = new VirtualLine(
                    "id: unit, address: 1, poll: " + (random.nextBoolean() ? "0ms, " : "700ms, ") + device,
                    "id: dead, model: vsn2, address: 9",
                    "id: other, model: vsn2, address: 2, poll: 2s");
            line.dead.add("dead");
            line.remote = random.nextBoolean();
            line.instruments.putIfAbsent("unit", new Changing());
            if (line.instruments.get("unit") instanceof Vkg2Simulator computer) {
                computer.pipes(1, 3);
            }
            SlowLink link = new SlowLink(line, random);
            List<String> mistakes = new ArrayList<>();
            line.onAnswer((request, data) -> {
                byte[] own = link.replies.get(Bytes.hex(request.frame()));
                if (!Objects.deepEquals(data, meaningOf(request, own))) {
                    mistakes.add(request.meaning() + " at " + line.time.instant());
                }
            });
            line.start();
            for (int step = 0; step < 12; step++) {
                link.trouble = List.of(0.0, 0.02, 0.1, 0.5).get(random.nextInt(4));
                upset(line, random, device);
                line.run(random.nextInt(8000));
            }
            link.trouble = 0;
            line.run(25_000);

            assertThat(mistakes).as(device).isEmpty();
            assertThat(line.all(Result.class))
                    .as("every write was heard and carried out, so none has failed")
                    .noneMatch(result -> result.outcome().status() == Outcome.Status.FAILED
                            && !result.outcome().message().contains("close came"));
            assertThat(line.statuses("unit")).as(device).endsWith("online");
            assertRecordsAreTheInstruments(line);
        }
    }

    private static void upset(VirtualLine line, Random random, String device) {
        switch (random.nextInt(8)) {
            case 0 -> {
                if (line.isOpen()) {
                    line.unplug();
                }
                line.plugged = true;
            }
            case 1 -> line.restart();
            case 2 -> line.send("unit", "{'set':{'gate':'closed'}}");
            default -> {
                String point = device.contains("rrg12")
                        ? "setpoint"
                        : device.contains("azhk") ? "relay1_on_delay" : device.contains("vkg2") ? "gas_n2" : "a";
                line.send("unit", "{'set':{'%s':%d}}".formatted(point, 1 + random.nextInt(90)));
            }
        }
    }

    /** The data of a reply, or the code of an exception reply. */
    private static Object meaningOf(Request request, byte[] reply) {
        Match.Reply match = new ReplyParser(request, false).feed(reply).orElse(null);
        return match instanceof Match.Data data
                ? data.bytes()
                : match instanceof Match.Refusal refusal
                        ? ExchangeException.refused(refusal).getMessage()
                        : null;
    }

    private static void assertRecordsAreTheInstruments(VirtualLine line) {
        List<ArchiveRecord> records = line.all(ArchiveRecord.class);
        if (records.isEmpty()) {
            return;
        }
        DriverBench direct = new DriverBench(
                        line.time, new Vkg2(), 1, "{time_zone: UTC, archives: []}", line.instruments.get("unit"))
                .online();
        LocalDateTime last = records.stream()
                .map(ArchiveRecord::period)
                .max(Comparator.naturalOrder())
                .orElseThrow();
        Future<Outcome> read = direct.start("read_archive", "to", last.toString());
        direct.runChores();
        Map<LocalDateTime, Map<String, Value>> truth = direct.archive.stream()
                .collect(Collectors.toMap(DriverBench.Archived::period, DriverBench.Archived::values));
        assertThat(read.result().isApplied()).isTrue();
        assertThat(records).allMatch(record -> record.values().equals(truth.get(record.period())));
        assertThat(records.stream().map(ArchiveRecord::period).distinct())
                .as("none was passed over")
                .hasSameSizeAs(truth.keySet());
    }

    /** Its holding registers differ at every read, but for the one that can be written. It has no input registers. */
    private static final class Changing extends ModbusSimulator {
        private int written;
        private int reads;

        @Override
        protected boolean hears(int address) {
            return address == 1;
        }

        @Override
        protected Optional<byte[]> serve(int function, byte[] data) {
            reads++;
            int count = Bytes.word(data, 1);
            return Optional.of(
                    switch (function) {
                        case 0x01 -> Bytes.counted(Arrays.copyOf(new byte[] {(byte) (reads % 2)}, (count + 7) / 8));
                        case 0x03 ->
                            Bytes.counted(
                                    Arrays.copyOf(Bytes.words(Bytes.word(data, 0) == 0 ? written : reads), 2 * count));
                        case 0x06, 0x10 -> {
                            written = (data[data.length - 2] & 0xFF) << 8 | (data[data.length - 1] & 0xFF);
                            yield Arrays.copyOf(data, 4);
                        }
                        default -> throw new Refused(ILLEGAL_FUNCTION);
                    });
        }
    }

    @Test
    void aLinkThatTurnsSlowNeverMakesAnAppliedWriteFail() {
        for (int offset = 0; offset < 2500; offset += 100) {
            VirtualLine line =
                    VirtualLine.ofControllers(1, "poll: 200ms, writable: true").start();
            line.wire = (request, reply) -> List.of(new VirtualLine.Burst(1500, reply));
            String verdict = line.run(offset).ask("gas1", "{'set':{'setpoint':12}}");
            assertThat(verdict).isEqualTo(line.writes().isEmpty() ? "rejected/offline" : "unknown/timeout");
        }
    }

    @Test
    void aCloseGoesOutAtOnceWhileAnotherCommandWaitsForItsReadBack() {
        VirtualLine line =
                VirtualLine.ofControllers(1, "poll: 1h, writable: true").start();
        line.ask("gas1", "{'set':{'setpoint':5}}");
        line.wire = (request, reply) -> request.isWrite() ? List.of(new VirtualLine.Burst(0, reply)) : List.of();
        Command setpoint = line.send("gas1", "{'set':{'setpoint':12}}");
        Command close = line.run(300).clear().send("gas1", "{'set':{'gate':'closed'}}");
        line.wire = (request, reply) -> List.of(new VirtualLine.Burst(0, reply));

        assertThat(line.run(5).writes()).containsExactly("0F 00 02 00 02 01 02");
        assertThat(line.run(1000).verdict(close)).isEqualTo("applied");
        assertThat(line.verdict(setpoint)).isEqualTo("unknown/timeout");
    }

    @Test
    void aReplyThatAModemKeepsForItsNextCallIsNotTakenForANewOne() {
        VirtualLine line = new VirtualLine("id: oil, model: vsn2, address: 1, poll: 0ms");
        line.instruments.put("oil", new Counter(1));
        List<byte[]> kept = new ArrayList<>();
        line.wire = (request, reply) -> {
            kept.add(reply);
            return List.of();
        };
        line.line.start();
        line.run(50).unplug();
        line.run(3_600_000).plugged = true;
        line.wire = (request, reply) ->
                List.of(new VirtualLine.Burst(0, kept.isEmpty() ? reply : Bytes.join(kept.remove(0), reply)));

        assertThat(line.run(5000).readings("oil").get(0).values()).containsEntry("temperature", Value.of(2));
    }

    @Test
    void oneLostReplyCostsOnePollAndOneShortRead() {
        VirtualLine line =
                VirtualLine.ofControllers(1, "poll: 1s").start().run(500).clear();
        line.dead.add("gas1");
        line.run(1000).dead.clear();

        assertThat(line.run(2000).readings("gas1")).hasSize(2);
        assertThat(line.all(Exchanged.class))
                .map(Exchanged::meaning)
                .filteredOn(meaning -> meaning.endsWith("to resynchronise"))
                .hasSize(1);
    }

    @Test
    void anInstrumentThatAnswersOnlyItsOwnReadIsWaitedOut() {
        VirtualLine line = new VirtualLine("id: oil, model: vsn2, address: 1").start();
        byte[] poll = line.heard.get(0).frame();
        line.wire = (request, reply) ->
                Arrays.equals(request.frame(), poll) ? List.of(new VirtualLine.Burst(0, reply)) : List.of();
        line.dead.add("oil");
        line.run(1000).clear().dead.clear();

        assertThat(line.run(25_000).readings("oil")).isNotEmpty();
    }

    @Test
    void aDeviceGoesOfflineWhileItsRepliesCannotBeToldApart() {
        VirtualLine line = new VirtualLine("id: inlet, model: vkg2, address: 1, archives: [], poll: 1s, timeout: 200ms")
                .start()
                .run(2500)
                .clear();
        // One request is lost, which is no missed poll. Then each refusal could be the reply to the read before it.
        line.wire = (request, reply) ->
                line.heard.size() == 1 ? List.of() : List.of(new VirtualLine.Burst(0, refusalOf(request)));
        line.send("inlet", "{'action':'read_settings'}");

        assertThat(line.run(6000).statuses("inlet")).isNotEmpty();
        line.wire = (request, reply) -> List.of(new VirtualLine.Burst(0, reply));
        assertThat(line.run(30_000).statuses("inlet")).endsWith("online");
    }

    @Test
    void aReplyThatAStalledCallDeliversMuchLaterIsNotTakenForANewOne() {
        VirtualLine line = new VirtualLine(
                Map.of("port", "'listen://127.0.0.1:4001'"), "id: oil, model: vsn2, address: 1, poll: 40s");
        line.instruments.put("oil", new Counter(1));
        line.start();
        List<byte[]> stalled = new ArrayList<>();
        line.wire = (request, reply) -> {
            stalled.add(reply);
            return List.of();
        };
        line.clear().run(60_000).wire = (request, reply) ->
                List.of(new VirtualLine.Burst(0, stalled.isEmpty() ? reply : Bytes.join(stalled.remove(0), reply)));

        Value ofTheStalledPoll = Value.of(2);
        assertThat(line.run(30_000).readings("oil"))
                .singleElement()
                .matches(reading -> !reading.values().get("temperature").equals(ofTheStalledPoll));
    }

    private static byte[] refusalOf(VirtualLine.Heard request) {
        return Framing.RTU.encode(new ModbusFrame(request.address(), request.frame()[1] | 0x80, new byte[] {4}));
    }

    @Test
    void aMeterThatNeverTellsItsParametersComesBackToo() {
        VirtualLine line = new VirtualLine("id: water, model: vse, address: 7, diameter: 50");
        line.wire = (request, reply) -> reply.length > 20 ? List.of() : List.of(new VirtualLine.Burst(0, reply));
        line.start().run(2000).dead.add("water");
        line.run(20_000).dead.clear();

        assertThat(line.run(90_000).statuses("water")).endsWith("online");
    }

    @Test
    void anInstrumentThatRefusesEverythingStillGivesItsReason() {
        VirtualLine line = new VirtualLine("id: oil, model: vsn2, address: 1").start();
        line.dead.add("oil");
        line.run(1000).dead.clear();
        line.instruments.put("oil", Stubs.refusing(4));

        assertThat(line.run(6000).statuses("oil")).endsWith("exception 4: device failure");
    }

    @Test
    void anArchiveRecordIsReadTwiceOnceAReplyHasBeenLate() {
        VirtualLine line = new VirtualLine("id: inlet, model: vkg2, address: 1, poll: 1h, archives: [hourly]")
                .start()
                .run(10_000);
        assertThat(datesSent(line)).doesNotHaveDuplicates();

        line.wire = (request, reply) -> {
            line.wire = (later, prompt) -> List.of(new VirtualLine.Burst(0, prompt));
            return List.of(new VirtualLine.Burst(1500, reply));
        };
        line.run(10_000).clear().run(10_000);
        assertThat(datesSent(line).size())
                .isCloseTo(2 * line.all(ArchiveRecord.class).size(), Offset.offset(2))
                .isGreaterThan(10);
    }

    private static List<String> datesSent(VirtualLine line) {
        return line.writes().stream().filter(write -> write.startsWith("10 0B")).toList();
    }
}
