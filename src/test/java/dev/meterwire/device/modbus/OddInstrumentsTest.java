package dev.meterwire.device.modbus;

import static dev.meterwire.device.Stubs.hex;
import static dev.meterwire.device.Stubs.refusing;
import static dev.meterwire.device.Stubs.sent;
import static dev.meterwire.device.Stubs.shown;
import static dev.meterwire.device.Stubs.unheard;
import static dev.meterwire.device.Stubs.when;
import static dev.meterwire.device.Stubs.written;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.device.DriverBench;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.event.Value;
import dev.meterwire.testing.Logs;
import dev.meterwire.testing.VirtualTime;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The keys of a profile that fit it to an instrument which is not a plain table of registers. */
class OddInstrumentsTest {
    private static final String FIVE =
            "points: {a: {holding: 0}, b: {holding: 1}, c: {holding: 2}, d: {holding: 3}, e: {holding: 4}}";

    private final VirtualTime time = new VirtualTime();
    private final RegisterBank bank = new RegisterBank();

    private DriverBench profile(String keys) {
        return new DriverBench(time, new GenericModbus(), 1, "profile: {" + keys + "}", bank).online();
    }

    /** The address and count of each request of one more poll. */
    private static List<String> nextPoll(DriverBench bench) {
        bench.requests.clear();
        bench.poll();
        return sent(bench).stream().map(request -> request.substring(6)).toList();
    }

    @Test
    void aMissingAddressCostsOnePointAndIsLoggedOnce() {
        bank.refused.put(3, 2);
        DriverBench bench = profile(FIVE);
        try (Logs logs = Logs.capture()) {
            assertThat(shown(bench.poll()))
                    .isEqualTo(Map.of("a", "0", "b", "0", "c", "0", "d", "(not_measuring)", "e", "0"));
            assertThat(nextPoll(bench)).containsExactly("00 00 00 03", "00 04 00 01");

            time.advance(Duration.ofSeconds(10));
            assertThat(nextPoll(bench)).contains("00 03 00 01");
            time.advance(Duration.ofSeconds(10));
            assertThat(nextPoll(bench)).hasSize(2);
            assertThat(logs.lines())
                    .filteredOn(line -> line.contains("refuses holding 3"))
                    .hasSize(1);
        }

        bank.refused.clear();
        time.advance(Duration.ofMinutes(10));
        assertThat(shown(bench.poll())).containsEntry("d", "0");
        assertThat(nextPoll(bench)).containsExactly("00 00 00 05");
    }

    @Property(seed = "1", tries = 100)
    void whateverIsMissingTheRestIsReadAndTheRefusalsEnd(
            @ForAll @Size(min = 1, max = 30) Set<@IntRange(max = 40) Integer> declared,
            @ForAll @Size(max = 10) Set<@IntRange(max = 40) Integer> missing,
            @ForAll @IntRange(max = 5) int maxGap) {
        RegisterBank instrument = new RegisterBank();
        missing.forEach(address -> instrument.refused.put(address, 2));
        declared.forEach(address -> instrument.holding.putShort(2 * address, (short) (address + 100)));
        String points = declared.stream()
                .map(address -> "p%1$s: {holding: %1$s}, ".formatted(address))
                .collect(Collectors.joining());
        String keys = "profile: {max_gap: %s, points: {%s alive: {coil: 0}}}".formatted(maxGap, points);
        DriverBench bench = new DriverBench(new VirtualTime(), new GenericModbus(), 1, keys, instrument);

        for (int poll = 0; poll <= missing.size(); poll++) {
            Map<String, String> values = shown(bench.poll());
            declared.forEach(address -> assertThat(values.get("p" + address))
                    .isEqualTo(missing.contains(address) ? "(not_measuring)" : String.valueOf(address + 100)));
        }
        bench.requests.clear();
        bench.poll();
        assertThat(bench.requests)
                .allMatch(request -> instrument.answer(request.frame()).orElseThrow()[1] > 0);
    }

    @Test
    void aDeviceThatGivesNothingIsOfflineCheaplyAndComesBackWhole() {
        DriverBench bench = profile(FIVE);
        bench.instrument = refusing(4);

        assertThatThrownBy(bench::poll).hasMessageContaining("device failure");
        bench.requests.clear();
        assertThatThrownBy(bench::poll).hasMessageContaining("device failure");
        assertThat(bench.requests).hasSize(1);

        bench.instrument = bank;
        assertThat(shown(bench.poll()).values()).containsOnly("0");
    }

    @Test
    void aBusyDeviceIsNotSearchedForAnAddress() {
        DriverBench bench = profile(FIVE);
        bench.instrument = refusing(6);

        assertThatThrownBy(bench::poll).hasMessageContaining("busy");
        assertThat(bench.requests).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            exponent: n                       | FFFE | 23.45
            exponent: n, scale: 2, offset: 1  | 0001 | 46901
            decimals: n                       | 0003 | 2.345
            exponent: n                       | 8000 | (invalid)
            status: {point: n, ok: [0, -1]}   | FFFF | 2345
            status: {point: n, ok: 0}         | 0002 | (sensor_fault)
            """)
    void anotherRegisterScalesOrVouchesForAValue(String keys, String other, String value) {
        bank.holding.put(hex("0929")).put(200, hex(other));
        DriverBench bench =
                profile("points: {x: {holding: 0, " + keys + "}, n: {holding: 100, type: int16, poll: 1h}}");

        assertThat(shown(bench.poll())).containsEntry("x", value);
        assertThat(nextPoll(bench))
                .as("it is read with the value, however slow")
                .hasSize(2);
        bank.refused.put(100, 2);
        assertThat(shown(bench.poll())).containsEntry("x", "(not_measuring)");
    }

    @Test
    void aStatusMayBeAChoiceOrABit() {
        bank.holding.put(hex("0007 0001"));

        assertThat(shown(profile("""
                        points: {a: {holding: 0, status: {point: mode, ok: run}},
                                 b: {holding: 0, status: {point: broken, ok: false}},
                                 mode: {holding: 1, choices: {stop: 0, run: 1}}, broken: {holding: 1, bit: 0}}
                        """).poll())).containsEntry("a", "7").containsEntry("b", "(sensor_fault)");
    }

    @Test
    void aWriteUsesTheScaleAsItIsNow() {
        DriverBench bench =
                profile("points: {x: {holding: 0, decimals: n, writable: true}, n: {holding: 1, writable: true}}");
        bench.poll();
        bank.holding.put(2, hex("0002"));

        assertThat(bench.set("x", "1.5").values()).containsEntry("x", Value.of(1.5));
        assertThat(bench.set("x", "700").verdict()).isEqualTo("rejected/out_of_range");
        assertThat(bench.set("x", "1", "n", "1").verdict()).isEqualTo("rejected/precondition");
        assertThat(written(bench)).containsExactly("01 06 00 00 00 96");
    }

    @Test
    void whatCannotBeReadBackIsOnlyAcknowledgedAndSentOnce() {
        bank.refused.put(1, 2);
        DriverBench bench = profile("""
                max_gap: 5, points: {a: {holding: 0}, code: {holding: 1, writable: true, readable: false},
                                     b: {holding: 2}, reset: {coil: 0, writable: true, self_clearing: true}}
                """);

        assertThat(bench.poll()).containsOnlyKeys("a", "b", "reset");
        assertThat(bench.requests).hasSize(3);
        assertThat(bench.set("code", "7").verdict()).isEqualTo("acknowledged");
        assertThat(bench.set("reset", "true").verdict()).isEqualTo("acknowledged");
        bench.instrument = unheard(bank);
        assertThatThrownBy(() -> bench.set("code", "8")).isInstanceOf(ExchangeException.class);
        assertThat(written(bench)).containsExactly("01 06 00 01 00 07", "01 05 00 00 FF 00", "01 06 00 01 00 08");
        bench.instrument = when("01 06", refusing(3), bank);
        assertThat(bench.set("code", "9").verdict()).isEqualTo("failed/refused");
    }

    @Test
    void aCommandGoesOnAfterAnAcknowledgedPointAndIsThenNeverApplied() {
        DriverBench bench = profile(
                "points: {key: {holding: 0, writable: true, readable: false}, limit: {holding: 1, writable: true}}");

        assertThat(bench.set("limit", "5", "key", "1234").verdict()).isEqualTo("acknowledged");
        assertThat(written(bench)).containsExactly("01 06 00 00 04 D2", "01 06 00 01 00 05");
    }

    @Test
    void aBitThatHasYetToClearItselfIsNotSentAgainWithItsNeighbour() {
        bank.holding.put(hex("0101"));
        DriverBench bench = profile("""
                points: {reset: {holding: 0, bit: 0, writable: true, self_clearing: true},
                         run: {holding: 0, bit: 1, writable: true}}
                """);

        bench.set("run", "true");

        assertThat(written(bench)).containsExactly("01 06 00 00 01 02");
    }

    @Test
    void aWriteIsReadBackFromItsOtherAddressOnceItHasSettled() {
        DriverBench bench = profile("settle: 2s, points: {x: {holding: 10, read_from: {input: 5}, writable: true}}");
        time.clock().after(Duration.ofMillis(1900), () -> bank.input.put(10, hex("0007")));

        assertThat(bench.set("x", "7").verdict()).isEqualTo("applied");
        assertThat(sent(bench)).startsWith("01 06 00 0A 00 07", "01 04 00 05 00 01");
    }

    @Test
    void aBlockIsAlwaysReadWholeAndAlone() {
        DriverBench bench = profile("""
                blocks: [{holding: 10, count: 8}],
                points: {a: {holding: 9}, b: {holding: 12, writable: true}, c: {holding: 13}, d: {holding: 18}}
                """);

        assertThat(nextPoll(bench)).containsExactly("00 09 00 01", "00 0A 00 08", "00 12 00 01");
        bench.requests.clear();
        assertThat(bench.set("b", "3").verdict()).isEqualTo("applied");
        assertThat(sent(bench)).startsWith("01 06 00 0C 00 03", "01 03 00 0A 00 08");
        assertThatThrownBy(() -> profile("blocks: {holding: 1, count: 8}, points: {a: {holding: 0, type: int32}}"))
                .hasMessageContaining("only a part of it lies in the block");
    }

    @Test
    void aSlowPointIsOnlyInTheReadingsForWhichItWasRead() {
        DriverBench bench = profile("points: {fast: {holding: 0}, slow: {holding: 200, poll: 1m, writable: true}}");

        assertThat(bench.poll()).containsOnlyKeys("fast", "slow");
        assertThat(nextPoll(bench)).containsExactly("00 00 00 01");
        assertThat(bench.poll()).containsOnlyKeys("fast");
        time.advance(Duration.ofMinutes(1));
        assertThat(bench.poll()).containsOnlyKeys("fast", "slow");
        bench.set("slow", "4");
        assertThat(bench.readings.get(0)).containsEntry("slow", Value.of(4));
        assertThat(bench.run("read_all").values()).containsOnlyKeys("fast", "slow");
        assertThat(bench.online().poll()).containsOnlyKeys("fast", "slow");
    }

    @Test
    void modiconNumbersCountFromOne() {
        DriverBench bench = profile("""
                numbering: modicon, pause: 50ms,
                points: {a: {holding: 40011}, b: {holding: 412001}, c: {input: 30001}, d: {coil: 00002},
                         e: {discrete: 10003}, f: {holding: 40020, read_from: 30002, writable: true}}
                """);
        bench.poll();

        assertThat(sent(bench))
                .containsExactly(
                        "01 01 00 01 00 01",
                        "01 02 00 02 00 01",
                        "01 04 00 00 00 02",
                        "01 03 00 0A 00 01",
                        "01 03 2E E0 00 01");
        assertThat(bench.blueprint.pause()).isEqualTo(Duration.ofMillis(50));
        assertThatThrownBy(() -> profile("numbering: modicon, points: {a: {holding: 10}}"))
                .hasMessageContaining("expected a number like 40001");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            type: uint16                           | 65536
            type: int32, scale: 0.1                | 429496729.6
            type: bcd32, scale: 0.001              | 100000
            type: uint32, scale: 0.1, max: 99999.9 | 100000
            type: float32                          | Infinity
            """)
    void aCounterKnowsWhereItRollsOver(String keys, double span) {
        DriverBench bench = profile("points: {x: {holding: 0, counter: true, " + keys + "}}");

        assertThat(bench.driver.describe().points().get(0).counter().span()).isEqualTo(span);
    }

    @Test
    void rawRegistersComeFromTheProfilesTableAndInItsNumbering() {
        bank.input.put(hex("0001 0002 0003"));
        bank.refused.put(1, 2);

        assertThat(shown(profile("points: {x: {input: 2}}")
                        .run("read_registers", "first", "0", "count", "3")
                        .values()))
                .isEqualTo(Map.of("input 0", "1", "input 1", "(not_measuring)", "input 2", "3"));
        assertThat(profile("numbering: modicon, points: {x: {holding: 40001}}")
                        .run("read_registers", "first", "30003", "count", "1")
                        .values())
                .isEqualTo(Map.of("input 30003", Value.of(3)));
    }
}
