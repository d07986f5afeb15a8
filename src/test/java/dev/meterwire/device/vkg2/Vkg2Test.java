package dev.meterwire.device.vkg2;

import static dev.meterwire.device.Stubs.SILENT;
import static dev.meterwire.device.Stubs.floats;
import static dev.meterwire.device.Stubs.hex;
import static dev.meterwire.device.Stubs.names;
import static dev.meterwire.device.Stubs.reading;
import static dev.meterwire.device.Stubs.refusing;
import static dev.meterwire.device.Stubs.sent;
import static dev.meterwire.device.Stubs.shown;
import static dev.meterwire.device.Stubs.when;
import static dev.meterwire.device.Stubs.written;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.device.DriverBench;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.device.Stubs;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Point;
import dev.meterwire.event.Snapshot;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.testing.VirtualTime;
import dev.meterwire.yaml.ConfigException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class Vkg2Test {
    private final VirtualTime time = new VirtualTime();
    private final Vkg2Simulator computer = new Vkg2Simulator(2, time, ZoneOffset.UTC);

    private DriverBench bench(String options) {
        return new DriverBench(time, new Vkg2(), 2, "{archives: [], time_zone: UTC, " + options + "}", computer)
                .online();
    }

    private static Map<String, String> diagnostics(DriverBench bench) {
        bench.runChores();
        return shown(bench.snapshots.get(Snapshot.Kind.DIAGNOSTICS));
    }

    @Test
    void aPollIsCurrentValuesTotalsAndSensors() {
        DriverBench bench = bench("");
        bench.poll();

        assertThat(sent(bench))
                .containsExactly(
                        "02 03 0E 00 00 01",
                        "02 03 0F 00 00 09",
                        "02 03 0A 00 00 10",
                        "02 03 01 09 00 24",
                        "02 03 81 09 00 24",
                        "02 03 14 00 00 10");
    }

    @Test
    void aGapBetweenPipesIsNotAskedFor() {
        computer.pipes(1, 3);
        computer.sensors();
        DriverBench bench = bench("");
        bench.requests.clear();

        assertThat(bench.poll())
                .containsKeys("pipe1_flow_standard", "pipe3_flow_standard")
                .doesNotContainKey("pipe2_flow_standard");
        assertThat(sent(bench))
                .containsExactly("02 03 01 09 00 12", "02 03 81 09 00 12", "02 03 01 1B 00 12", "02 03 81 1B 00 12");
    }

    @Test
    void eachValueIsTakenFromItsPlaceAndTotalsKeepTheirPrecision() {
        computer.pipes(2);
        DriverBench bench = bench("");
        byte[] totals = ByteBuffer.allocate(56)
                .putDouble(28, 123456789.125)
                .putDouble(36, 0.1)
                .array();
        bench.instrument = when(
                "02 03 01",
                reading(floats(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12)),
                when("02 03 81", reading(totals), computer));

        Map<String, String> values = shown(bench.poll());

        assertThat(Stream.of(
                                "gas_co2",
                                "gas_n2",
                                "gas_density",
                                "pipe2_temperature",
                                "pipe2_pressure_absolute",
                                "pipe2_pressure_gauge",
                                "pipe2_pressure_drop",
                                "pipe2_flow_standard",
                                "pipe2_flow_actual",
                                "pipe2_density",
                                "pipe2_co2",
                                "pipe2_n2")
                        .map(values::get))
                .containsExactly("1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12");
        assertThat(values)
                .containsEntry("pipe2_volume_standard_total", "123456789.125")
                .containsEntry("pipe2_volume_actual_total", "0.1")
                .containsEntry("sensor8_pressure", "0.0993");
    }

    @Test
    void whatIsNotMeasuredIsNotPublishedAsAMeasurement() {
        computer.measure(1, 9, 0, 10);
        computer.measure(2, 1, 3, 11);

        Map<String, Value> values = bench("").poll();

        assertThat(shown(values))
                .containsEntry("pipe1_temperature", "(not_measuring)")
                .containsEntry("pipe1_pressure_absolute", "(not_measuring)")
                .containsEntry("pipe1_pressure_gauge", "(not_measuring)")
                .containsEntry("pipe1_pressure_drop", "(not_measuring)")
                .containsEntry("pipe2_temperature", "(invalid)");
        assertThat(values).containsEntry("pipe2_pressure_absolute", new Value.Substituted(0.7));
    }

    @Test
    void addressZeroTakesTheAnswerOfWhoeverIsThere() {
        assertThat(new DriverBench(time, new Vkg2(), 0, "", computer).online().poll())
                .containsKey("pipe1_flow_standard");
    }

    @Test
    void anInstrumentWithNothingInUseIsStillAsked() {
        computer.pipes();
        computer.sensors();
        DriverBench bench = bench("");

        assertThat(shown(bench.poll()))
                .containsOnlyKeys("gas_co2", "gas_n2", "gas_density")
                .containsValue("(not_measuring)");
        bench.instrument = SILENT;
        assertThatThrownBy(bench::poll).isInstanceOf(ExchangeException.class);
    }

    @Test
    void aChangeAtThePanelDescribesTheDeviceAgain() {
        DriverBench bench = bench("");
        bench.runChores();

        computer.pipes(1, 2, 3);
        time.advance(Duration.ofMinutes(1));
        bench.runChores();
        assertThat(shown(bench.driver.describe().identity())).containsEntry("pipes", "1,2,3");

        computer.pipes(1);
        assertThat(bench.poll().keySet())
                .containsExactlyInAnyOrderElementsOf(names(bench, Point.Role.READING))
                .doesNotContain("pipe2_co2");
    }

    @Test
    void diagnosticsHoldTheClockAndItsDrift() {
        computer.moveClock(Duration.ofMinutes(-7));
        DriverBench bench = bench("");

        assertThat(diagnostics(bench))
                .containsEntry("clock", "2026-12-20T12:23")
                .containsEntry("clock_drift", "-420")
                .containsOnlyKeys(names(bench, Point.Role.DIAGNOSTIC));
    }

    @Test
    void aClockThatIsNotADateHasNoDrift() {
        DriverBench bench = bench("");
        bench.instrument = when("02 03 0B", reading(Bytes.words(2026, 2, 30, 0, 0)), computer);

        assertThat(diagnostics(bench)).containsEntry("clock", "(invalid)").containsEntry("clock_drift", "(invalid)");
    }

    @ParameterizedTest
    @CsvSource({"03, 3.00, 11", "04, 4.00, 11", "43, 4.03, 11", "44, 4.04, 12", "50, 5.00, 12"})
    void theFirmwareDecidesHowManyAlarmsAPipeHas(String code, String version, int count) {
        computer.firmware(Integer.parseInt(code, 16));
        DriverBench bench = bench("");
        bench.instrument = when(
                "02 03 05 0B 00 16",
                reading(Bytes.words(IntStream.range(0, 2 * count).toArray())),
                computer);

        Map<String, String> alarms = diagnostics(bench);

        assertThat(shown(bench.driver.describe().identity())).containsEntry("firmware", version);
        assertThat(alarms)
                .containsEntry("pipe1_minutes_temperature_low", "1")
                .containsEntry("pipe1_minutes_no_power", "10")
                .containsEntry("pipe2_minutes_temperature_high", String.valueOf(count));
        assertThat(alarms.containsKey("pipe2_minutes_no_current")).isEqualTo(count == 12);
    }

    @Test
    void firmwareBeforeThreeIsNotAskedForSettings() {
        computer.firmware(2);
        DriverBench bench = bench("");
        bench.runChores();

        assertThat(bench.driver.describe().points()).noneMatch(Point::settable);
        assertThat(sent(bench)).noneMatch(request -> request.matches("02 03 1[9AB].*"));
        assertThat(bench.poll()).containsEntry("gas_density", Value.of(0.69));
    }

    @Test
    void firmwareThreeThatTurnsOutToHaveNoSettingsIsAskedOnce() {
        computer.firmware(3);
        DriverBench bench = bench("");
        bench.instrument = when("02 03 1B", Stubs.refusing(Requests.NOT_SUPPORTED), computer);
        bench.runChores();
        bench.time.advance(Duration.ofHours(1));
        bench.online().runChores();

        assertThat(sent(bench))
                .filteredOn(request -> request.matches("02 03 1[9AB].*"))
                .hasSize(1);
        assertThat(bench.driver.describe().points()).noneMatch(Point::settable);
    }

    @Test
    void theRunningTotalsAreCounters() {
        assertThat(bench("").driver.describe().points())
                .filteredOn(point -> point.counter() != null)
                .map(Point::name)
                .containsExactly(
                        "pipe1_volume_standard_total",
                        "pipe1_volume_actual_total",
                        "pipe2_volume_standard_total",
                        "pipe2_volume_actual_total");
    }

    @Test
    void theGasBlockIsWrittenWholeJustAfterThePassword() {
        computer.password("204815162342");
        DriverBench bench = bench("password: '204815162342'");
        bench.requests.clear();

        assertThat(bench.set("gas_density", "0,75").verdict()).isEqualTo("applied");

        assertThat(sent(bench))
                .startsWith(
                        "02 03 1B 00 00 08",
                        "02 10 19 00 00 06 0C 32 30 34 38 31 35 31 36 32 33 34 32",
                        "02 10 1B 00 00 08 10 " + Bytes.hex(floats(0.4f, 1.1f, 0.75f, 745)),
                        "02 03 1B 00 00 08");
        assertThat(bench.requests.get(1).isSecret()).isTrue();
        assertThat(bench.readings.get(0)).containsEntry("gas_density", Value.of(0.75));
        assertThat(bench.snapshots.get(Snapshot.Kind.SETTINGS)).containsEntry("gas_density", Value.of(0.75));
    }

    @Test
    void eachBlockGetsThePasswordAndKeepsItsOtherSettings() {
        DriverBench bench = bench("password: '000000000000'");
        bench.set("limiter1_pulse_count", "3");

        Outcome outcome = bench.set(
                "limiter2_enabled", "on", "limiter2_upper_limit", "2", "limiter2_limit_switch", "yes", "gas_n2", "2");

        assertThat(outcome.verdict()).isEqualTo("applied");
        assertThat(written(bench))
                .endsWith("02 10 1A 00 00 10 20 "
                        + Bytes.hex(
                                hex("00 00000000 00000000 0000 0000 0003 00 01 40000000 00000000 0000 0000 0000 01")));
        assertThat(shown(bench.run("read_settings").values()))
                .containsEntry("gas_n2", "2")
                .containsEntry("limiter1_pulse_count", "3");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "password: '999999999999'"})
    void aWriteWithoutTheRightPasswordFailsAndSuggestsIt(String options) {
        Outcome outcome = bench(options).set("gas_density", "0.75");

        assertThat(outcome.verdict()).isEqualTo("failed/not_applied");
        assertThat(outcome.message()).contains("'password'").doesNotContain("999999");
        assertThat(outcome.values()).containsEntry("gas_density", Value.of(0.69));
    }

    @ParameterizedTest
    @ValueSource(strings = {"02 10 19", "02 10 1B"})
    void aPasswordErrorSuggestsThePasswordToo(String refused) {
        DriverBench bench = bench("password: '999999999999'");
        bench.instrument = when(refused, refusing(8), computer);

        Outcome outcome = bench.set("gas_density", "0.75");

        assertThat(outcome.verdict()).isEqualTo("failed/refused");
        assertThat(outcome.message()).contains("'password' is probably wrong");
    }

    @Test
    void thePasswordIsNeverRead() {
        DriverBench bench = bench("password: '000000000000'");
        bench.runChores();
        bench.run("read_settings");
        bench.set("gas_n2", "2");

        assertThat(sent(bench)).noneMatch(request -> request.matches("02 0[34] 19.*"));
    }

    @ParameterizedTest
    @CsvSource({"password: 20481516, exactly 12 digits", "password: 20481516234x, exactly 12 digits"})
    void aMalformedPasswordIsAnErrorThatDoesNotShowIt(String options, String message) {
        assertThatThrownBy(() -> bench(options))
                .isInstanceOf(ConfigException.class)
                .hasMessageContaining(message)
                .hasMessageNotContaining("20481516");
    }

    @ParameterizedTest
    @CsvSource({"time_zone: Moscow, Europe/Moscow", "archives: [weekly], hourly"})
    void aWrongOptionSaysWhatWouldBeRight(String options, String hint) {
        assertThatThrownBy(() -> new DriverBench(time, new Vkg2(), 2, options, computer))
                .isInstanceOf(ConfigException.class)
                .hasMessageContaining(hint);
    }
}
