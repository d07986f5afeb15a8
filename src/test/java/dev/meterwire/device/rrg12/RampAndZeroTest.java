package dev.meterwire.device.rrg12;

import static dev.meterwire.device.Stubs.SILENT;
import static dev.meterwire.device.Stubs.reading;
import static dev.meterwire.device.Stubs.shown;
import static dev.meterwire.device.Stubs.when;
import static dev.meterwire.device.Stubs.written;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.DriverBench;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.testing.VirtualTime;
import io.vertx.core.Future;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class RampAndZeroTest {
    private static final String ZERO = "01 0F 00 06 00 01 01 01";

    private final VirtualTime time = new VirtualTime();
    private final Rrg12Simulator controller = new Rrg12Simulator(1, time);
    private final DriverBench bench = new DriverBench(time, new Rrg12(), 1, "", controller).online();

    @Test
    void aRampKeepsItsRateAndEndsOnArrival() {
        Future<Outcome> ramp = bench.start("ramp", "to", "60", "rate", "20");

        time.advanceMillis(1500);
        assertThat(controller.setpoint()).isEqualTo(30);
        time.advanceMillis(1400);
        assertThat(ramp.isComplete()).isFalse();
        time.advanceMillis(100);
        assertThat(ramp.result().values()).containsEntry("setpoint", Value.of(60));
        assertThat(written(bench)).hasSize(30).isSorted();
    }

    @Test
    void aRampFromTheAnalogInputStartsAtTheMeasuredFlow() {
        bench.instrument = when("01 03", reading(Bytes.words(1, 0, 0, 4000)), controller);
        bench.start("ramp", "to", "0", "rate", "10");
        time.advanceMillis(100);

        assertThat(controller.setpoint()).isEqualTo(39);
    }

    @Test
    void aRampNeverRestoresAFlowThatAPowerCutStopped() {
        Future<Outcome> ramp = bench.start("ramp", "to", "60", "rate", "1");
        time.advance(Duration.ofSeconds(10));

        controller.powerCycle();
        time.advance(Duration.ofSeconds(1));

        assertThat(ramp.result().verdict()).isEqualTo("failed/not_applied");
        assertThat(controller.setpoint()).isZero();
    }

    @Test
    void aRampYieldsToAnotherMastersSetpoint() {
        Future<Outcome> ramp = bench.start("ramp", "to", "60", "rate", "1");
        time.advance(Duration.ofSeconds(10));

        controller.answer(ModbusUnit.rtu(1).writeRegister(4, 500).frame());
        time.advance(Duration.ofSeconds(1));

        assertThat(ramp.result().verdict()).isEqualTo("failed/not_applied");
        assertThat(controller.setpoint()).isEqualTo(5);
    }

    @Test
    void aRampDoesNotTakeControlBackFromTheAnalogInput() {
        Future<Outcome> ramp = bench.start("ramp", "to", "60", "rate", "1");
        time.advance(Duration.ofSeconds(10));

        bench.set("input", "analog");
        time.advance(Duration.ofSeconds(1));

        assertThat(shown(bench.poll())).containsEntry("input", "analog");
        assertThat(ramp.result().verdict()).isEqualTo("failed/not_applied");
    }

    @Test
    void aRampEndsWhenTheControllerFallsSilent() {
        Future<Outcome> ramp = bench.start("ramp", "to", "60", "rate", "1");
        time.advance(Duration.ofSeconds(1));

        bench.instrument = SILENT;
        time.advance(Duration.ofSeconds(1));

        assertThat(ramp.cause()).isInstanceOf(ExchangeException.class);
    }

    @Test
    void forceNeverSkipsTheClosedGate() {
        assertThat(bench.run("zero", "force", "true").verdict()).isEqualTo("rejected/precondition");
        assertThat(bench.writes()).isEmpty();

        bench.set("gate", "closed");
        assertThat(bench.run("zero", "force", "true").values()).containsEntry("zeroing", Value.of(true));
        assertThat(written(bench)).endsWith(ZERO);
    }

    @Test
    void zeroingWaitsForTheControllerToWarmUp() {
        bench.set("gate", "closed");

        time.advance(Duration.ofMinutes(19));
        assertThat(bench.run("zero").message()).contains("powered for 20 min");
        time.advance(Duration.ofMinutes(1));
        assertThat(bench.run("zero").verdict()).isEqualTo("applied");
    }

    @Test
    void zeroingWaitsForTheGasToSettle() {
        time.advance(Duration.ofHours(1));
        bench.set("gate", "closed");

        time.advance(Duration.ofSeconds(299));
        assertThat(bench.run("zero").message()).contains("closed for 5 min");
        assertThat(written(bench)).doesNotContain(ZERO);
        time.advance(Duration.ofSeconds(1));
        assertThat(bench.run("zero").verdict()).isEqualTo("applied");
    }

    @Test
    void theWaitsStartAgainAfterItWasOffline() {
        bench.set("gate", "closed");
        time.advance(Duration.ofHours(1));

        assertThat(bench.online().run("zero").verdict()).isEqualTo("rejected/precondition");
    }

    @Test
    void aZeroThatLeftNoTraceIsUnknownAndNotRepeated() {
        bench.set("gate", "closed");
        bench.instrument = when(ZERO, SILENT, controller);

        assertThat(bench.run("zero", "force", "true").verdict()).isEqualTo("unknown/timeout");
        assertThat(written(bench)).containsOnlyOnce(ZERO);
    }
}
