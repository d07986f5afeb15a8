package dev.meterwire.device.vsn2;

import static dev.meterwire.device.Stubs.floats;
import static dev.meterwire.device.Stubs.hex;
import static dev.meterwire.device.Stubs.number;
import static dev.meterwire.device.Stubs.reading;
import static dev.meterwire.device.Stubs.sent;
import static dev.meterwire.device.Stubs.shown;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.DriverBench;
import dev.meterwire.device.Simulator;
import dev.meterwire.device.WordOrder;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.testing.VirtualTime;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class Vsn2Test {
    private final VirtualTime time = new VirtualTime();

    private Map<String, String> read(String options, int status, byte[] floats) {
        Simulator meter = reading(Bytes.join(Bytes.words(status), floats));
        return shown(
                new DriverBench(time, new Vsn2(), 3, options, meter).online().poll());
    }

    @Test
    void aPollIsOneReadThatStartsAtRegisterOne() {
        DriverBench bench = new DriverBench(time, new Vsn2(), 3, "", new Vsn2Simulator(3, WordOrder.HIGH_FIRST, time));

        assertThat(number(bench.online().poll(), "water_cut")).isBetween(50.0, 70.0);
        assertThat(sent(bench)).containsExactly("03 03 00 01 00 09");
    }

    @Test
    void floatsAreReadInEitherWordOrder() {
        assertThat(read("", 2, hex("42753333 426B0000 3ED2F1AA 42160000")))
                .isEqualTo(read("word_order: low_first", 2, hex("33334275 0000426B F1AA3ED2 00004216")))
                .containsEntry("water_cut", "61.3")
                .containsEntry("water_cut_average", "58.75")
                .containsEntry("impedance", "0.412")
                .containsEntry("temperature", "37.5");
    }

    @ParameterizedTest
    @CsvSource({
        "0, water_in_oil",
        "1, transition",
        "2, oil_in_water",
        "3, gas",
        "4, under_range",
        "6, over_range",
        "5, (invalid)",
        "7, (invalid)",
        "58, oil_in_water"
    })
    void theLowBitsNameTheEmulsion(int status, String emulsion) {
        assertThat(read("", status, floats(1, 1, 1, 1))).containsEntry("emulsion", emulsion);
    }

    @Test
    void sentinelsAreFaultsOnlyWhereTheyAreDefined() {
        assertThat(read("", 2, floats(-1, -1, Float.NaN, -100)))
                .containsEntry("water_cut", "(not_measuring)")
                .containsEntry("water_cut_average", "(not_measuring)")
                .containsEntry("impedance", "(invalid)")
                .containsEntry("temperature", "(sensor_fault)");
        assertThat(read("", 2, floats(1, 1, 1, -1))).containsEntry("temperature", "-1");
    }

    @Test
    void aFaultyInstrumentMeasuresNothing() {
        Map<String, String> values = read("", 0x42, floats(61, 58, 0.4f, 37));

        assertThat(values.remove("fault")).isEqualTo("true");
        assertThat(values.values()).containsOnly("(device_fault)");
    }
}
