package dev.meterwire.device.vse;

import static dev.meterwire.device.Stubs.SILENT;
import static dev.meterwire.device.Stubs.hex;
import static dev.meterwire.device.Stubs.number;
import static dev.meterwire.device.Stubs.shown;
import static dev.meterwire.device.Stubs.when;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.device.DriverBench;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.device.Simulator;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.VseFrame;
import dev.meterwire.protocol.VseRequest;
import dev.meterwire.testing.VirtualTime;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VseTest {
    private static final int SERIAL = 0x3039;

    private final VirtualTime time = new VirtualTime();
    private final VseSimulator meter = new VseSimulator(SERIAL, time);

    private DriverBench bench(String options, Simulator instrument) {
        return new DriverBench(time, new Vse(), SERIAL, options, instrument).online();
    }

    /** A meter of that size whose volume reply holds a flow of 3.25, a count of 4, and then {@code rest}. */
    private static Simulator meter(float diameter, int command, String rest) {
        byte[] parameters = ByteBuffer.allocate(56)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putShort((short) SERIAL)
                .putFloat(diameter)
                .array();
        return request -> Optional.of((request[4] == 5
                        ? new VseFrame(230, SERIAL, 5, parameters)
                        : new VseFrame(230, SERIAL, command, hex("00005040 04000000" + rest)))
                .encode());
    }

    @Test
    void discoveryGoesOutAsInTheVendorsExample() {
        DriverBench bench = new DriverBench(time, new Vse(), 1, "", meter);

        assertThat(bench.run("discover").values()).containsEntry("serial_number", Value.of(SERIAL));
        assertThat(bench.requests).map(request -> Bytes.hex(request.frame())).containsExactly("06 00 00 00 00 FA");
    }

    @Test
    void readingTheParametersSendsTheSerialNumberThatItHas() {
        DriverBench bench = bench("", meter);
        bench.poll();

        assertThat(bench.requests)
                .map(request -> Bytes.hex(request.frame()))
                .containsExactly("08 E6 39 30 05 39 30 3B", "06 E6 39 30 06 A5");
        assertThat(shown(bench.driver.describe().identity()))
                .containsEntry("serial_number", "12345")
                .containsEntry("diameter", "50")
                .containsEntry("k0", "1.004")
                .containsEntry("main_calibration", "1.002");
    }

    @ParameterizedTest
    @CsvSource({"15, 0.04", "32, 0.04", "40, 0.4", "150, 0.4", "200, 4", "300, 4", "65, (invalid)", "50.5, (invalid)"})
    void theVolumeFollowsTheDiameterAndIsNeverGuessed(float diameter, String volume) {
        assertThat(shown(bench("", meter(diameter, 1, "")).poll())).containsEntry("volume", volume);
    }

    @Test
    void theDiameterOptionNeedsNoParameters() {
        Simulator terse = when("08", SILENT, meter(65, 1, ""));

        assertThat(shown(bench("diameter: 80", terse).poll())).containsEntry("volume", "0.4");
        assertThatThrownBy(() -> bench("", terse)).isInstanceOf(ExchangeException.class);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 6})
    void bothFormsOfTheVolumeReplyAreTaken(int command) {
        assertThat(shown(bench("", meter(50, command, "00E20846 00 77")).poll()))
                .containsEntry("flow", "3.25")
                .containsEntry("run_time", "8760.5");
        assertThat(shown(bench("", meter(50, command, "")).poll())).containsEntry("run_time", "(not_measuring)");
    }

    @Test
    void aNewSerialNumberIsVerified() {
        Outcome outcome = bench("", meter).run("set_serial_number", "serial_number", "777");

        assertThat(outcome.verdict()).isEqualTo("applied");
        assertThat(outcome.message()).contains("'address: 777'");
        assertThat(meter.answer(VseRequest.volume(SERIAL).frame())).isEmpty();
    }

    @Test
    void theSimulatedTotalGrowsWithItsFlow() {
        DriverBench bench = bench("", meter);
        double before = number(bench.poll(), "volume");
        time.advance(Duration.ofHours(1));

        assertThat(number(bench.poll(), "volume") - before).isBetween(36.0, 48.0);
    }
}
