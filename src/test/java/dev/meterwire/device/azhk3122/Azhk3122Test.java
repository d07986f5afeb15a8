package dev.meterwire.device.azhk3122;

import static dev.meterwire.device.Stubs.floats;
import static dev.meterwire.device.Stubs.hex;
import static dev.meterwire.device.Stubs.reading;
import static dev.meterwire.device.Stubs.refusing;
import static dev.meterwire.device.Stubs.sent;
import static dev.meterwire.device.Stubs.shown;
import static dev.meterwire.device.Stubs.when;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.device.DriverBench;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.device.Simulator;
import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.testing.VirtualTime;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class Azhk3122Test {
    private final VirtualTime time = new VirtualTime();
    private final Azhk3122Simulator panel = new Azhk3122Simulator(1, Variant.PANEL, time);
    private final Azhk3122Simulator wall = new Azhk3122Simulator(1, Variant.WALL, time);

    private DriverBench bench(String options, Simulator analyzer) {
        return new DriverBench(time, new Azhk3122(), 1, options, analyzer).online();
    }

    private Simulator calling(String serverId) {
        return when("01 11", reading(Bytes.join(hex("54 FF"), serverId.getBytes(US_ASCII))), wall);
    }

    @Test
    void aPollIsOneReadAndFindsEveryValueInItsRegister() {
        DriverBench bench = bench("", panel);
        bench.instrument = reading(ByteBuffer.allocate(62)
                .put(new byte[6])
                .put(hex("40F4 28F6"))
                .put(floats(2, 3, 4))
                .put(new byte[6])
                .put(floats(5, 6, 7, 8))
                .put(Bytes.words(0, 0b0101, 0b0010))
                .put(floats(9, 10, 11))
                .array());

        Map<String, String> values = shown(bench.poll());

        assertThat(sent(bench)).containsExactly("01 11", "01 03 01 68 00 1F");
        assertThat(Stream.of(
                                "ch1_temperature",
                                "ch1_conductivity",
                                "ch1_concentration",
                                "ch1_resistance",
                                "ch2_temperature",
                                "ch2_conductivity",
                                "ch2_concentration",
                                "ch2_resistance",
                                "flow",
                                "output1_current",
                                "output2_current")
                        .map(values::get))
                .containsExactly("7.63", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11");
        assertThat(values.keySet())
                .filteredOn(name -> values.get(name).equals("true"))
                .containsExactly("relay1", "relay3", "led2");
    }

    @ParameterizedTest
    @CsvSource({
        "PANEL, 4, ch1_sensor_short, ch1_temperature", "PANEL, 8, ch1_sensor_open, ch1_temperature",
        "PANEL, 16, ch2_sensor_short, ch2_temperature", "PANEL, 32, ch2_sensor_open, ch2_temperature",
        "WALL, 8, ch1_sensor_short, ch1_temperature", "WALL, 16, ch1_sensor_open, ch1_temperature",
        "WALL, 32, ch2_sensor_short, ch2_temperature", "WALL, 64, ch2_sensor_open, ch2_temperature"
    })
    void aSensorErrorTakesOnlyItsOwnTemperature(Variant variant, int errors, String flag, String lost) {
        Azhk3122Simulator analyzer = variant == Variant.WALL ? wall : panel;
        analyzer.errors(errors);

        Map<String, Value> values = bench("", analyzer).poll();

        assertThat(values).containsEntry(flag, Value.of(true)).containsEntry(lost, Value.fault(Quality.SENSOR_FAULT));
        assertThat(values.values()).filteredOn(Value.Fault.class::isInstance).hasSize(1);
    }

    @Test
    void theLowestErrorBitIsAFaultOnlyOnThePanelVariant() {
        panel.errors(1);
        wall.errors(1);

        assertThat(shown(bench("", panel).poll()))
                .containsEntry("internal_error1", "true")
                .containsEntry("ch2_conductivity", "(device_fault)")
                .doesNotContainKeys("relay_unit_offline", "relay5");
        assertThat(shown(bench("", wall).poll()))
                .containsEntry("relay_unit_offline", "true")
                .containsKey("relay8")
                .doesNotContainValue("(device_fault)");
    }

    @Test
    void theVendorsExampleIdentityIsUnderstood() {
        DriverBench bench = bench("", calling("AGK-3122PI V02.02.01 06:10:2015\0"));

        assertThat(shown(bench.driver.describe().identity()))
                .containsEntry("nameplate", "AGK-3122PI V02.02.01 06:10:2015")
                .containsEntry("device_id", "84")
                .containsEntry("firmware", "V02.02.01")
                .containsEntry("variant", "wall");
    }

    @Test
    void anUnknownVariantIsNeverGuessed() {
        for (Simulator vague : List.of(calling("AGK-3122PI V03.01.00"), when("01 11", refusing(1), wall))) {
            assertThatThrownBy(() -> bench("", vague))
                    .isInstanceOf(ExchangeException.class)
                    .hasMessageContaining("'variant'");
            assertThat(bench("variant: wall", vague).poll()).containsKey("relay8");
        }
    }

    @Test
    void itSpeaksAsciiToo() {
        DriverBench bench = bench("framing: ASCII", panel);

        assertThat(bench.poll()).isEqualTo(bench("", panel).poll());
        assertThat(new String(bench.requests.get(1).frame(), US_ASCII)).isEqualTo(":01030168001F74\r\n");
        assertThat(bench.set("relay1_threshold", "5").verdict()).isEqualTo("applied");
    }

    @ParameterizedTest
    @CsvSource({
        "'', ''",
        "conductivity_unit: uS/cm, µS/cm",
        "conductivity_unit: мкСм/см, µS/cm",
        "conductivity_unit: mS/cm, mS/cm"
    })
    void conductivityHasAUnitOnlyIfItIsConfigured(String options, String unit) {
        assertThat(bench(options, panel)
                        .driver
                        .describe()
                        .point("ch1_conductivity")
                        .map(Point::unit))
                .contains(unit);
    }

    @Test
    void analyzersThatAreAlikeShareTheirPoints() {
        assertThat(bench("", panel).driver.describe().points())
                .isSameAs(bench("", panel).driver.describe().points());
    }
}
