package dev.meterwire.device;

import static dev.meterwire.device.Stubs.SILENT;
import static dev.meterwire.device.Stubs.names;
import static dev.meterwire.device.Stubs.number;
import static dev.meterwire.device.Stubs.reading;
import static dev.meterwire.device.Stubs.when;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.vkg2.Vkg2Simulator;
import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.VseFrame;
import dev.meterwire.testing.VirtualTime;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

/** No content of a well-framed reply crashes a driver, or turns a fault into a number. */
class DecodersTest {
    private static final String SEED = "20261221";

    /** Bytes that are often zero or all ones, so that NaN, infinity and small codes all turn up. */
    private static byte[] content(long seed, int length) {
        Random chance = new Random(seed);
        byte[] bytes = new byte[length];
        for (int at = 0; at < length; at++) {
            int[] choices = {0, 0xFF, 0x7F, 0x80, chance.nextInt(12), chance.nextInt(256)};
            bytes[at] = (byte) choices[chance.nextInt(choices.length)];
        }
        return bytes;
    }

    /** Keeps the length of the simulator's replies to reads, and fills that share of them with noise. */
    private static Simulator scrambled(Simulator simulator, long seed, double share) {
        Random chance = new Random(seed);
        return request -> simulator
                .answer(request)
                .flatMap(reply -> (reply[1] == 3 || reply[1] == 4) && chance.nextDouble() < share
                        ? reading(content(chance.nextLong(), reply[2] & 0xFF)).answer(request)
                        : Optional.of(reply));
    }

    private static DriverBench bench(String model, String options) {
        VirtualTime time = new VirtualTime();
        Model found = Models.find(model).orElseThrow();
        return new DriverBench(time, found, 1, options, found.simulator(1, time).orElse(SILENT));
    }

    private static void assertDescribed(DriverBench bench, Map<String, Value> values) {
        values.forEach((name, value) -> {
            Point point = bench.driver.describe().point(name).orElseThrow();
            if (value instanceof Value.Text text) {
                assertThat(point.type() == Point.Type.STRING || point.choices().contains(text.value()))
                        .as(name)
                        .isTrue();
            } else if (!(value instanceof Value.Fault)) {
                assertThat(value.number().isPresent()).as(name).isEqualTo(point.isNumeric());
            }
        });
    }

    private static Map<String, Value> poll(DriverBench bench, byte[] registers) {
        bench.instrument = reading(registers);
        Map<String, Value> values = bench.poll();
        assertThat(values).containsOnlyKeys(names(bench, Point.Role.READING));
        assertDescribed(bench, values);
        return values;
    }

    @Property(seed = SEED)
    void rrg12(@ForAll long seed) {
        byte[] registers = content(seed, 8);

        Map<String, Value> values = poll(bench("rrg12", "full_scale: 5 l/h").online(), registers);

        assertThat(Math.abs(values.get("flow").number().orElse(0))).isLessThanOrEqualTo(150);
        assertThat(values.get("flow") instanceof Value.Fault
                        && values.get("flow_rate").number().isPresent())
                .isFalse();
        boolean external = (registers[3] & 0x60) != 0;
        boolean bothBits = external ? (registers[3] & 0x60) == 0x60 : (registers[1] & 0x0C) == 0x0C;
        assertThat(values.get("gate") instanceof Value.Fault).isEqualTo(bothBits);
    }

    @Property(seed = SEED)
    void vsn2(@ForAll long seed) {
        byte[] registers = content(seed, 18);

        Map<String, Value> values = poll(bench("vsn2", "").online(), registers);

        boolean measured = (registers[1] & 0x40) == 0
                && Float.isFinite(ByteBuffer.wrap(registers).getFloat(10));
        assertThat(values.get("impedance").number().isPresent()).isEqualTo(measured);
    }

    @Property(seed = SEED)
    void vse(@ForAll long seed, @ForAll boolean longReply) {
        DriverBench bench = bench("vse", "");
        byte[] volume = content(seed, longReply ? 14 : 8);
        bench.instrument = request ->
                Optional.of(new VseFrame(230, 1, request[4], request[4] == 5 ? content(~seed, 56) : volume).encode());

        Map<String, Value> values = bench.online().poll();

        assertDescribed(bench, values);
        assertThat(values.get("flow").number().isPresent())
                .isEqualTo(Float.isFinite(
                        ByteBuffer.wrap(volume).order(ByteOrder.LITTLE_ENDIAN).getFloat()));
    }

    @Property(seed = SEED)
    void azhk3122Readings(@ForAll long seed, @ForAll boolean wall) {
        byte[] registers = content(seed, 62);
        int errors = Bytes.word(registers, 0) >> (wall ? 1 : 0);

        Map<String, Value> values = poll(bench("azhk3122", wall ? "variant: wall" : "variant: panel"), registers);

        ByteBuffer floats = ByteBuffer.wrap(registers);
        assertThat(values.get("ch1_temperature").number().isPresent())
                .isEqualTo((errors & 0x0F) == 0 && Float.isFinite(floats.getFloat(6)));
        assertThat(values.get("ch2_temperature").number().isPresent())
                .isEqualTo((errors & 0x33) == 0 && Float.isFinite(floats.getFloat(28)));
        assertThat(values.get("ch1_conductivity").number().isPresent())
                .isEqualTo((errors & 0x03) == 0 && Float.isFinite(floats.getFloat(10)));
    }

    @Property(seed = SEED, tries = 100)
    void azhk3122IdentityAndSettings(@ForAll long seed, @ForAll @IntRange(max = 250) int length) {
        DriverBench bench = bench("azhk3122", "variant: panel");
        bench.instrument = when("01 11", reading(content(seed, length)), scrambled(bench.instrument, seed, 1));

        assertDescribed(bench, bench.online().run("read_settings").values());
        assertThat(bench.driver.describe().identity().get("nameplate").display())
                .matches("[ -~]*");
    }

    @Property(seed = SEED)
    void vkg2Readings(@ForAll long seed) {
        DriverBench bench = bench("vkg2", "");
        Vkg2Simulator computer = (Vkg2Simulator) bench.instrument;
        byte[] codes = content(seed, 2);
        computer.measure(1, 1, codes[0], codes[1]);
        bench.online().instrument = scrambled(computer, seed, 1);

        Map<String, Value> values = bench.poll();

        assertDescribed(bench, values);
        if (codes[0] != 1 && codes[0] != 2) {
            assertThat(values.get("pipe1_pressure_absolute").quality()).isNotEqualTo(Quality.GOOD);
        }
        if ((codes[1] & 0xFF) >= 10) {
            assertThat(values.get("pipe1_temperature").number()).isEmpty();
        }
    }

    @Property(seed = SEED, tries = 100)
    void vkg2Chores(@ForAll long seed) {
        DriverBench bench = bench("vkg2", "archives: [hourly, daily, totals]");
        bench.instrument = scrambled(bench.instrument, seed, 0.3);
        bench.online();

        for (int minute = 0; minute < 10; minute++) {
            bench.time.advance(Duration.ofSeconds(30));
            for (Chore chore : bench.driver.chores()) {
                assertThat(chore.run(bench).cause())
                        .satisfiesAnyOf(
                                cause -> assertThat(cause).isNull(),
                                cause -> assertThat(cause).isInstanceOf(ExchangeException.class));
            }
        }
        assertThat(bench.writes()).isEmpty();
    }

    @Property(seed = SEED)
    void modbus(@ForAll long seed) {
        byte[] registers = content(seed, 8);
        DriverBench bench = bench("modbus", """
                profile:
                  points:
                    single: {input: 0, type: float32, scale: 0.001}
                    double: {input: 0, type: float64, scale: 1e300}
                    long: {input: 0, type: uint64, word_order: low_first}
                    word: {input: 3, type: int16, sentinels: {sensor_fault: [0x7FFF, -1]}}
                    state: {input: 2, bits: 0-3, choices: {idle: 0, busy: 1}}
                """);

        Map<String, Value> values = poll(bench, registers);

        assertThat(values.get("single").number().isPresent())
                .isEqualTo(Float.isFinite(ByteBuffer.wrap(registers).getFloat()));
        assertThat(values.get("word").number().isEmpty())
                .isEqualTo(Set.of(0x7FFF, 0xFFFF).contains(Bytes.word(registers, 3)));
        assertThat(number(values, "long")).isNotNegative();
    }
}
