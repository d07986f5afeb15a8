package dev.meterwire.device.modbus;

import static dev.meterwire.device.Stubs.SILENT;
import static dev.meterwire.device.Stubs.hex;
import static dev.meterwire.device.Stubs.ignoring;
import static dev.meterwire.device.Stubs.sent;
import static dev.meterwire.device.Stubs.shown;
import static dev.meterwire.device.Stubs.when;
import static dev.meterwire.device.Stubs.written;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.device.Blueprint;
import dev.meterwire.device.DriverBench;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Value;
import dev.meterwire.testing.VirtualTime;
import dev.meterwire.yaml.ConfigException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GenericModbusTest {
    private static final String EXAMPLE = "profile: conf/profiles/temperature-controller.yaml";

    private final RegisterBank bank = new RegisterBank();

    private DriverBench bench(String options) {
        return new DriverBench(new VirtualTime(), new GenericModbus(), 1, options, bank).online();
    }

    private DriverBench profile(String keys) {
        return bench("profile: {" + keys + "}");
    }

    private DriverBench point(String keys) {
        return profile("points: {x: {" + keys + "}}");
    }

    @Test
    void theExampleProfileIsReadInFourRequests() {
        bank.input.put(hex("00E9 01F4 0001 E240 0021"));
        bank.holding.put(20, hex("4334 0000 0002 0008"));
        bank.coils.set(0);
        DriverBench bench = bench(EXAMPLE);

        assertThat(shown(bench.poll()))
                .isEqualTo(Map.of(
                        "temperature",
                        "23.3",
                        "output",
                        "50",
                        "energy",
                        "1234.56",
                        "overheated",
                        "true",
                        "phase",
                        "holding",
                        "setpoint",
                        "180",
                        "mode",
                        "automatic",
                        "keys_locked",
                        "true",
                        "fan",
                        "true",
                        "door_open",
                        "false"));
        assertThat(sent(bench))
                .containsExactly("01 01 00 00 00 01", "01 02 00 00 00 01", "01 04 00 00 00 05", "01 03 00 0A 00 04");
        assertThat(bench.blueprint.pollCost()).isEqualTo(new Blueprint.PollCost(4, 72));
    }

    @Test
    void itSpeaksAsciiToo() {
        DriverBench bench = bench(EXAMPLE + "\nframing: ascii");

        assertThat(bench.set("setpoint", "95.5").verdict()).isEqualTo("applied");
        assertThat(bench.requests).allMatch(request -> request.frame()[0] == ':');
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            type: uint16                                  | FFFE                | 65534
            type: int16                                   | FFFE                | -2
            type: uint32                                  | FFFF FFFE           | 4294967294
            type: int32, word_order: low_first            | FFFE FFFF           | -2
            type: uint64                                  | 0000 0001 0000 0002 | 4294967298
            type: int64, word_order: low_first            | FFFD FFFF FFFF FFFF | -3
            type: float32                                 | 40F4 28F6           | 7.63
            type: float32, word_order: low_first          | 28F6 40F4           | 7.63
            type: float32, scale: 1000                    | 40F4 28F6           | 7630
            type: float64                                 | 3FB9 9999 9999 999A | 0.1
            type: int16, scale: 0.1, offset: -40          | 0279                | 23.3
            scale: -0.5                                   | 0003                | -1.5
            bit: 15                                       | 8000                | true
            type: uint32, bit: 16                         | 0001 0000           | true
            bits: 7-4                                     | 00A0                | 10
            bits: 0-1, choices: {slow: 1, fast: 0x2}      | 0002                | fast
            type: int16, choices: {reverse: -1, stop: 0}  | FFFF                | reverse
            type: float32, byte_order: BADC               | F642 66E6           | 123.45
            type: float32, byte_order: dcba               | 66E6 F642           | 123.45
            type: uint32, byte_order: CDAB                | 0304 0102           | 16909060
            byte_order: BADC                              | 0201                | 258
            type: uint48                                  | 0001 0000 0002      | 4294967298
            type: bcd16, scale: 0.1                       | 9075                | 907.5
            type: bcd32, word_order: low_first            | 5678 1234           | 12345678
            type: int16, sign: magnitude                  | 8005                | -5
            type: int32, sign: magnitude                  | 0001 0000           | 65536
            type: string, length: 3                       | 534E 2D37 3700      | SN-77
            type: string, length: 2, byte_order: DCBA     | 6261 0063           | abc
            type: string, length: 2, encoding: cp1251     | C3E0 E700           | Газ
            """)
    void everyEncodingIsWrittenAndRead(String keys, String registers, String value) {
        DriverBench bench = point("holding: 0, writable: true, " + keys);

        assertThat(bench.set("x", value).verdict()).isEqualTo("applied");
        assertThat(bank.holding.array()).startsWith(hex(registers + "0000"));
        assertThat(shown(bench.readings.get(0))).containsEntry("x", value);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            type: int16, scale: 0.1, sentinels: {sensor_fault: -32768}  | 8000      | (sensor_fault)
            type: int16, sentinels: {device_fault: [1, 8000h]}          | 8000      | (device_fault)
            type: uint32, sentinels: {not_measuring: 0xFFFFFFFF}        | FFFF FFFF | (not_measuring)
            type: float32, sentinels: {not_measuring: -999.9}           | C479 F99A | (not_measuring)
            bits: 8-11, sentinels: {invalid: 15}                        | 0F01      | (invalid)
            type: float32                                               | 7FC0 0000 | (invalid)
            type: float32                                               | FF80 0000 | (invalid)
            choices: {one: 1}                                           | 0002      | (invalid)
            type: bcd16                                                 | 12AB      | (invalid)
            type: string, length: 1                                     | FFFF      | (invalid)
            type: string, length: 1                                     | 4107      | (invalid)
            max: 100                                                    | 0065      | (invalid)
            max: 100, writable: true                                    | 0065      | 101
            """)
    void aFaultIsNeverANumber(String keys, String registers, String value) {
        bank.holding.put(hex(registers));

        assertThat(shown(point("holding: 0, " + keys).poll())).containsEntry("x", value);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''               | 00 00 00 03, 00 05 00 01, 00 7C 00 02
            max_gap: 2       | 00 00 00 06, 00 7C 00 02
            max_gap: 125     | 00 00 00 06, 00 7C 00 02
            max_registers: 2 | 00 00 00 01, 00 01 00 02, 00 05 00 01, 00 7C 00 02
            """)
    void undeclaredRegistersAreReadOnlyIfTheProfileSaysSo(String keys, String requests) {
        DriverBench bench =
                profile("points: {d: {holding: 124, type: float32}, a: {holding: 0}, b: {holding: 1, type: int32}, "
                        + "inside_b: {holding: 1, bit: 0}, c: {holding: 5}}, " + keys);
        bench.poll();

        assertThat(sent(bench)).map(request -> request.substring(6)).containsExactly(requests.split(", ", -1));
    }

    @Test
    void aCoilIsFoundBeyondTheFirstByte() {
        bank.coils.set(13);

        assertThat(shown(profile("max_gap: 10, points: {a: {coil: 4}, b: {coil: 13}}")
                        .poll()))
                .isEqualTo(Map.of("a", "false", "b", "true"));
    }

    @Test
    void aBitIsWrittenIntoTheRegisterAsItIsNow() {
        DriverBench bench = bench(EXAMPLE);
        bench.poll();
        bank.holding.put(26, hex("A5F0"));

        bench.set("keys_locked", "true");
        bench.set("keys_locked", "false");

        assertThat(written(bench)).containsExactly("01 06 00 0D A5 F8", "01 06 00 0D A5 F0");
    }

    @Test
    void aBitIsNotWrittenIfItsRegisterCannotBeRead() {
        DriverBench bench = bench(EXAMPLE);
        bench.instrument = when("01 03", SILENT, bank);

        assertThatThrownBy(() -> bench.set("keys_locked", "true")).isInstanceOf(ExchangeException.class);
        assertThat(bench.writes()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "true, 01 06 00 02 00 07, 01 05 00 03 FF 00",
        "false, 01 10 00 02 00 01 02 00 07, 01 0F 00 03 00 01 01 01"
    })
    void writesGoInTheProfilesOrderWithTheFunctionsThatItHas(boolean single, String register, String coil) {
        DriverBench bench = profile("single_writes: " + single
                + ", points: {a: {holding: 2, writable: true}, b: {coil: 3, writable: true}}");

        assertThat(bench.set("b", "on", "a", "7").verdict()).isEqualTo("applied");
        assertThat(written(bench)).containsExactly(register, coil);
    }

    @Test
    void theReadBackDecides() {
        DriverBench bench = bench(EXAMPLE);
        bench.instrument = when("01 10", ignoring(), bank);

        Outcome outcome = bench.set("setpoint", "95", "mode", "automatic");

        assertThat(outcome.verdict()).isEqualTo("failed/not_applied");
        assertThat(outcome.values()).isEqualTo(Map.of("setpoint", Value.of(0)));
        assertThat(bench.writes()).hasSize(1);
    }

    @Test
    void aValueBetweenTwoStepsGoesToTheNearer() {
        assertThat(point("holding: 0, scale: 0.1, writable: true")
                        .set("x", "21.57")
                        .values())
                .containsEntry("x", Value.of(21.6));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            type: uint16                       | 65536
            type: uint16                       | -1
            type: int16, scale: 0.1            | 3276.8
            type: int64                        | 9223372036854775808
            type: float32                      | 1e39
            bits: 0-3                          | 16
            type: bcd16                        | 10000
            type: int16, sign: magnitude       | -32768
            type: string, length: 2            | fives
            type: string, length: 2, encoding: ascii | é
            max: 10                            | 11
            sentinels: {sensor_fault: 0xFFFF}  | 65535
            """)
    void aValueThatDoesNotFitIsNeverWrapped(String keys, String value) {
        DriverBench bench = point("holding: 0, writable: true, " + keys);

        assertThat(bench.set("x", value).verdict()).isEqualTo("rejected/out_of_range");
        assertThat(bench.requests).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            type: int16                              | x: give its address under exactly one of
            holding: 0, input: 0                     | x: give its address under exactly one of
            holding: 65535, type: float32            | x.holding: expected a whole number from 0 to 65534
            holding: 0, type: float                  | x.type: expected one of
            holding: 0, scael: 2                     | x.scael: unknown key; did you mean 'scale'?
            holding: 0, scale: 0                     | x.scale: expected a number other than 0
            holding: 0, bit: 16                      | x.bit: expected a whole number from 0 to 15
            holding: 0, bits: 8-16                   | x.bits: expected a range like 4-7
            holding: 0, bit: 1, bits: 2-3            | x.bits: does not apply here
            holding: 0, type: float32, bit: 1        | x.bit: does not apply here
            holding: 0, bit: 1, scale: 2             | x.scale: does not apply here
            coil: 0, type: int16                     | x.type: does not apply here
            input: 0, writable: true                 | x.writable: only a coil or a holding register
            holding: 0, min: 2, max: 1               | x: min and max leave no value
            holding: 0, choices: {a: 1, b: 1}        | x.choices.b: this code is given twice
            holding: 0, choices: {1: fast}           | x.choices.1: expected a code that fits uint16
            holding: 0, bits: 0-1, choices: {a: 4}   | x.choices.a: expected a code that fits 2 bits
            holding: 0, sentinels: {broken: 1}       | x.sentinels.broken: unknown key
            holding: 0, sentinels: {invalid: -1}     | x.sentinels.invalid: expected a code that fits uint16
            holding: 0, type: string                 | x: 'length' is missing
            holding: 0, length: 2                    | x.length: does not apply here
            holding: 0, type: string, length: 2, encoding: utf-16 | x.encoding: expected an encoding with one byte
            holding: 0, type: float32, sign: magnitude | x.sign: does not apply here
            holding: 0, byte_order: BADC, word_order: low_first | x.byte_order: does not apply here
            holding: 0, exponent: y                  | x.exponent: the profile has no point 'y'
            holding: 0, decimals: x                  | x.decimals: x cannot serve here
            holding: 0, readable: false              | x.readable: does not apply here
            holding: 0, bit: 0, writable: true, readable: false | x.readable: its register's other bits
            coil: 0, writable: true, read_from: {input: 1} | x.read_from: a coil is read from
            """)
    void aWrongPointSaysWhereAndWhat(String keys, String message) {
        assertThatThrownBy(() -> point(keys))
                .isInstanceOf(ConfigException.class)
                .hasMessageStartingWith("device.yaml:1: profile.points." + message);
    }

    @Test
    void anErrorInAProfileFileNamesThatFileAndLine(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(
                folder.resolve("meter.yaml"), "points:\n  good: {input: 0}\n  bad/name: {input: 1}\n");

        assertThatThrownBy(() -> bench("profile: '" + file + "'"))
                .hasMessageStartingWith(file + ":3: points.bad/name: a point's name is");
        assertThatThrownBy(() -> bench("profile: absent.yaml")).hasMessageStartingWith("device.yaml:1: profile: ");
        assertThatThrownBy(() -> profile("points: {}")).hasMessageContaining("from 1 to");
    }
}
