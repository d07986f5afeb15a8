package dev.meterwire.device.rrg12;

import static dev.meterwire.device.Stubs.hex;
import static dev.meterwire.device.Stubs.ignoring;
import static dev.meterwire.device.Stubs.reading;
import static dev.meterwire.device.Stubs.refusing;
import static dev.meterwire.device.Stubs.shown;
import static dev.meterwire.device.Stubs.unheard;
import static dev.meterwire.device.Stubs.when;
import static dev.meterwire.device.Stubs.written;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.device.DriverBench;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.Framing;
import dev.meterwire.protocol.ModbusFrame;
import dev.meterwire.testing.VirtualTime;
import dev.meterwire.yaml.ConfigException;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class Rrg12Test {
    private final VirtualTime time = new VirtualTime();
    private final Rrg12Simulator controller = new Rrg12Simulator(1, time);

    private DriverBench bench(String options) {
        return new DriverBench(time, new Rrg12(), 1, options, controller).online();
    }

    private Map<String, Value> read(String options, int flags, int status, int setpoint, int flow) {
        DriverBench bench = bench(options);
        bench.instrument = reading(Bytes.words(flags, status, setpoint, flow));
        return bench.poll();
    }

    @Test
    void theSimulatorAnswersTheVendorsExampleFrames() {
        assertThat(answer("01 06 00 04 00 02 49 CA")).isEqualTo("01 06 00 04 00 02 49 CA");
        assertThat(answer("01 0F 00 00 00 02 01 01 1F 57")).isEqualTo("01 0F 00 00 00 02 D4 0A");
        assertThat(controller.flags()).isEqualTo(0x01);
        assertThat(answer("01 03 00 02 00 02 65 CB")).startsWith("01 03 04 00 01 00 00");
        assertThat(answer(Bytes.hex(Framing.RTU.encode(new ModbusFrame(1, 0x30, new byte[0])))))
                .isEqualTo("01 B0 01 94 00");
    }

    private String answer(String request) {
        return Bytes.hex(controller.answer(hex(request)).orElseThrow());
    }

    @Test
    void aSetpointGoesOutAsInTheVendorsExample() {
        DriverBench bench = bench("");

        Outcome outcome = bench.set("setpoint", "0,02");

        assertThat(bench.writes()).containsExactly("01 06 00 04 00 02 49 CA");
        assertThat(outcome.verdict()).isEqualTo("applied");
        assertThat(outcome.message()).contains("input is digital");
        assertThat(bench.readings.get(0)).containsEntry("setpoint", Value.of(0.02));
    }

    @Test
    void theFlagsOfTheVendorsExampleAreDecoded() {
        assertThat(shown(read("", 0x91, 0x51, 0, 0)))
                .containsEntry("mode", "regulate")
                .containsEntry("input", "analog")
                .containsEntry("power_up", "restore")
                .containsEntry("gas_shortage", "true")
                .containsEntry("external_gate", "closed")
                .containsEntry("gate", "closed");
    }

    @ParameterizedTest
    @CsvSource({"03E8, 10", "FC18, -10", "FFCE, -0.5", "8032, -0.5", "32C8, 130", "7FFF, (invalid)"})
    void flowTakesBothSignConventions(String word, String flow) {
        assertThat(shown(read("", 3, 0, 0, Integer.parseInt(word, 16)))).containsEntry("flow", flow);
    }

    @Test
    void ratesAreExactAndOnlyInTheQuantityThatItControls() {
        assertThat(shown(read("full_scale: 500 sccm", 3, 0, 4250, 4237)))
                .containsEntry("flow_rate", "211.85")
                .containsEntry("setpoint_rate", "212.5");
        assertThat(shown(read("full_scale: 500 sccm", 0x23, 4, 0, 4237))).containsEntry("flow_rate", "(not_measuring)");
        assertThat(shown(read("full_scale: 200 kPa", 0x23, 4, 0, 5000))).containsEntry("flow_rate", "100");
    }

    @Test
    void theGateLeavesTheOtherFlagsAlone() {
        DriverBench bench = bench("");
        bench.set("power_up", "restore", "setpoint", "10");

        assertThat(bench.set("gate", "closed").verdict()).isEqualTo("applied");
        assertThat(controller.flags()).isEqualTo(0x1B);
        assertThat(bench.set("gate", "open").verdict()).isEqualTo("applied");
        assertThat(controller.flags()).isEqualTo(0x17);
    }

    @Test
    void aCloseIsWrittenFirstAndAnOpeningLast() {
        DriverBench bench = bench("");

        bench.set("setpoint", "1", "gate", "closed");
        bench.set("gate", "regulate", "setpoint", "2");

        assertThat(written(bench))
                .containsExactly(
                        "01 0F 00 02 00 02 01 02", "01 06 00 04 00 64", "01 06 00 04 00 C8", "01 0F 00 02 00 02 01 00");
    }

    @Test
    void aFailedSetpointKeepsTheGateClosed() {
        DriverBench bench = bench("");
        bench.set("gate", "closed");
        bench.instrument = when("01 06", ignoring(), controller);

        assertThat(bench.set("gate", "regulate", "setpoint", "20").verdict()).isEqualTo("failed/not_applied");
        assertThat(shown(bench.poll())).containsEntry("gate", "closed");
    }

    @Test
    void theReadBackDecidesAndNotTheAcknowledgement() {
        DriverBench bench = bench("");

        bench.instrument = when("01 06", unheard(controller), controller);
        assertThat(bench.set("setpoint", "30").verdict()).isEqualTo("applied");
        bench.instrument = when("01 06", refusing(3), controller);
        assertThat(bench.set("setpoint", "40").verdict()).isEqualTo("failed/refused");
        assertThat(bench.writes()).hasSize(2);
    }

    @Test
    void underExternalControlOnlyACloseIsStored() {
        DriverBench bench = bench("");
        controller.override("open");

        assertThat(bench.set("gate", "regulate").verdict()).isEqualTo("rejected/external_override");
        assertThat(bench.writes()).isEmpty();
        assertThat(bench.set("gate", "closed").verdict()).isEqualTo("failed/external_override");
        controller.override("regulate");
        assertThat(shown(bench.poll())).containsEntry("gate", "closed").containsEntry("external_gate", "none");
    }

    @Test
    void aLockedControllerIsNotSwitchedToPressure() {
        DriverBench bench = bench("");
        bench.instrument = reading(Bytes.words(3, 0x10, 0, 0));

        assertThat(bench.set("controls", "pressure").verdict()).isEqualTo("rejected/precondition");
        assertThat(bench.writes()).isEmpty();
    }

    @Test
    void aLimitOnOneSetpointHoldsForAllThree() {
        DriverBench bench = bench("{full_scale: 500 sccm, limits: {setpoint_rate: {max: 400}}}");

        assertThat(bench.set("setpoint", "80.01").verdict()).isEqualTo("rejected/out_of_range");
        assertThat(bench.run("ramp", "to", "81", "rate", "10").verdict()).isEqualTo("rejected/out_of_range");
        assertThat(bench.set("setpoint_rate", "400").verdict()).isEqualTo("applied");
        assertThat(controller.setpoint()).isEqualTo(80);
    }

    @Test
    void aSetpointAboveFullScaleNeedsALimitThatAllowsIt() {
        assertThat(bench("").set("setpoint", "101").verdict()).isEqualTo("rejected/out_of_range");
        assertThat(bench("limits: {setpoint: {max: 130}}")
                        .set("setpoint", "130")
                        .verdict())
                .isEqualTo("applied");
    }

    @Test
    void aPowerCutShowsUntilTheNextWrite() {
        DriverBench bench = bench("");
        bench.set("setpoint", "50");

        controller.powerCycle();
        assertThat(shown(bench.poll())).containsEntry("power_reset", "true").containsEntry("input", "analog");
        assertThat(shown(bench.poll())).containsEntry("power_reset", "true");
        bench.set("setpoint", "10");
        bench.set("input", "analog");
        assertThat(shown(bench.poll())).containsEntry("power_reset", "false");
    }

    @Test
    void aGasShortageShows() {
        DriverBench bench = bench("");
        bench.set("setpoint", "50");
        controller.supplyGas(false);
        time.advance(Duration.ofSeconds(21));

        assertThat(shown(bench.poll())).containsEntry("gas_shortage", "true").containsEntry("flow", "0");
    }

    @Test
    void aNewAddressIsVerifiedAndMustBeFree() {
        DriverBench bench = bench("");
        bench.instrument = when("09", new Rrg12Simulator(9, time), controller);

        assertThat(bench.run("set_address", "address", "9").verdict()).isEqualTo("rejected/precondition");
        assertThat(bench.writes()).isEmpty();
        Outcome outcome = bench.run("set_address", "address", "8");
        assertThat(outcome.verdict()).isEqualTo("applied");
        assertThat(outcome.message()).contains("'address: 8'");
    }

    @Test
    void aSpeedThatAPowerCutWouldUndoIsRejected() {
        DriverBench bench = bench("");

        assertThat(bench.run("set_baud", "baud", "38400").verdict()).isEqualTo("rejected/precondition");
        bench.set("power_up", "restore");
        assertThat(bench.run("set_baud", "baud", "38400").message()).contains("'baud: 38400'");
        assertThat(written(bench)).endsWith("01 06 00 06 00 01");
        assertThat(bench.tunedTo.baud()).isEqualTo(38400);
    }

    @ParameterizedTest
    @ValueSource(strings = {"500", "0 sccm", "sccm", "1,000 sccm"})
    void aFullScaleThatIsNotClearIsAnError(String typed) {
        assertThatThrownBy(() -> bench("full_scale: " + typed))
                .isInstanceOf(ConfigException.class)
                .hasMessageStartingWith("device.yaml:1: full_scale: ");
    }
}
