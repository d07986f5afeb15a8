package dev.meterwire.device.azhk3122;

import static dev.meterwire.device.Stubs.ignoring;
import static dev.meterwire.device.Stubs.names;
import static dev.meterwire.device.Stubs.refusing;
import static dev.meterwire.device.Stubs.sent;
import static dev.meterwire.device.Stubs.shown;
import static dev.meterwire.device.Stubs.when;
import static dev.meterwire.device.Stubs.written;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.Access;
import dev.meterwire.device.Chore;
import dev.meterwire.device.DriverBench;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Point;
import dev.meterwire.event.Snapshot;
import dev.meterwire.event.Value;
import dev.meterwire.testing.VirtualTime;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.YamlFile;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AnalyzerSettingsTest {
    private final VirtualTime time = new VirtualTime();
    private final Azhk3122Simulator analyzer = new Azhk3122Simulator(1, Variant.WALL, time);
    private final DriverBench bench = new DriverBench(time, new Azhk3122(), 1, "", analyzer).online();

    private Map<String, Value> published() {
        bench.runChores();
        return bench.snapshots.get(Snapshot.Kind.SETTINGS);
    }

    @Test
    void everySettingIsReadAndNoReservedRegisterIs() {
        assertThat(published().keySet()).containsExactlyInAnyOrderElementsOf(names(bench, Point.Role.SETTING));
        assertThat(sent(bench).stream().skip(1).map(request -> request.substring(6)))
                .containsExactly(
                        "00 00 00 03",
                        "00 10 00 03",
                        "00 20 00 40",
                        "00 78 00 06",
                        "00 86 00 06",
                        "00 A8 00 14",
                        "00 C8 00 16",
                        "00 E8 00 10",
                        "01 08 00 08",
                        "01 18 00 06",
                        "01 28 00 09",
                        "01 38 00 08",
                        "01 48 00 06",
                        "01 58 00 09");
        assertThat(shown(published()))
                .containsEntry("baud", "9600")
                .containsEntry("parity", "none")
                .containsEntry("address", "1");
    }

    @Test
    void thePanelVariantIsNotAskedForTheWallsRegisters() {
        bench.instrument = new Azhk3122Simulator(1, Variant.PANEL, time);
        bench.online();

        assertThat(published()).doesNotContainKeys("relay_unit", "relay5_function");
        assertThat(sent(bench)).contains("01 03 00 10 00 02", "01 03 00 20 00 20");
    }

    @ParameterizedTest
    @CsvSource({
        "sound, errors, 00 11 00 01 02 00 02",
        "relay1_threshold, 7.63, 00 24 00 02 04 40 F4 28 F6",
        "relay8_off_delay, 255, 00 5B 00 01 02 00 FF",
        "relay2_source, power, 00 29 00 01 02 00 06",
        "output2_range, 0_20mA, 00 87 00 01 02 00 01",
        "chart_ch2_temperature_high, 2, 00 BA 00 02 04 40 00 00 00",
        "history_dotted_line, none, 00 C9 00 01 02 00 04",
        "history_ch1_temperature_autoscale, on, 00 D4 00 01 02 00 01",
        "led4_threshold, -2, 00 F6 00 02 04 C0 00 00 00",
        "ch1_quantity, oleum, 01 0F 00 01 02 00 03",
        "ch2_cell_constant, 0.75, 01 3D 00 02 04 3F 40 00 00",
        "ch2_thermometer, ni_1617, 01 49 00 01 02 00 05",
        "ch2_compensation_mode, manual, 01 5A 00 01 02 00 01",
        "ch2_manual_temperature, 2, 01 5F 00 02 04 40 00 00 00"
    })
    void aSettingIsWrittenAloneToItsRegister(String name, String value, String request) {
        assertThat(bench.set(name, value).verdict()).isEqualTo("applied");
        assertThat(written(bench)).containsExactly("01 10 " + request);
    }

    @Test
    void aFloatIsComparedAsTheRegisterHoldsIt() {
        Outcome outcome = bench.set("relay1_threshold", "12.3456789012");

        assertThat(outcome.verdict()).isEqualTo("applied");
        assertThat(shown(outcome.values())).containsEntry("relay1_threshold", "12.345679");
    }

    @Test
    void theSettingsArePublishedAgainAfterAWrite() {
        published();
        bench.set("relay1_on_delay", "30");

        assertThat(published()).containsEntry("relay1_on_delay", Value.of(30)).containsKey("ch2_cell_constant");
    }

    @Test
    void aWriteInTheMiddleOfReadingLeavesNothingStale() {
        Chore reader = bench.driver.chores().get(0);
        for (int range = 0; range < 5; range++) {
            reader.run(bench);
        }
        bench.set("relay1_on_delay", "30");

        assertThat(published()).containsEntry("relay1_on_delay", Value.of(30));
    }

    @Test
    void oneCommandRestoresEverySetting() {
        List<Point> settable = bench.driver.describe().points().stream()
                .filter(Point::settable)
                .toList();
        Map<String, String> highest = new LinkedHashMap<>();
        for (Point point : settable) {
            highest.put(
                    point.name(),
                    switch (point.type()) {
                        case BOOLEAN -> "true";
                        case ENUM -> point.choices().get(point.choices().size() - 1);
                        default -> Value.format(point.max());
                    });
        }

        Outcome outcome = bench.set(highest.entrySet().stream()
                .flatMap(entry -> Stream.of(entry.getKey(), entry.getValue()))
                .toArray(String[]::new));

        assertThat(outcome.message()).isEqualTo("all " + settable.size() + " settings read back as written");
        assertThat(bench.writes()).hasSameSizeAs(settable);
        assertThat(shown(bench.run("read_settings").values())).containsAllEntriesOf(highest);
    }

    @Test
    void theFirstFailureStopsTheRestAndIsNamed() {
        bench.instrument = when("01 10 00 23", refusing(3), analyzer);

        Outcome outcome = bench.set("relay1_on_delay", "1", "relay1_off_delay", "2", "relay1_threshold", "3");

        assertThat(outcome.verdict()).isEqualTo("failed/refused");
        assertThat(outcome.message()).contains("relay1_off_delay: ");
        assertThat(outcome.values()).containsOnlyKeys("relay1_on_delay");
        assertThat(bench.writes()).hasSize(2);
    }

    @Test
    void anAcknowledgedWriteThatDidNotTakeHasFailed() {
        bench.instrument = when("01 10", ignoring(), analyzer);

        Outcome outcome = bench.set("ch1_cell_constant", "1.2");

        assertThat(outcome.verdict()).isEqualTo("failed/not_applied");
        assertThat(outcome.values()).containsEntry("ch1_cell_constant", Value.of(1));
    }

    @Test
    void aRangeThatTheFirmwareLacksDoesNotHideTheOthers() {
        bench.instrument = when("01 03 00 C8", refusing(2), analyzer);

        assertThat(shown(published()))
                .containsEntry("history_solid_line", "(invalid)")
                .containsEntry("ch1_cell_constant", "1");
    }

    @Test
    void writableTrueNeverIncludesThePort() {
        Section device = YamlFile.parse("writable: true", Path.of("device.yaml"), Map.of());

        assertThat(Access.read(device, bench.blueprint).writable())
                .contains("relay1_threshold", "clear_counters")
                .doesNotContain(
                        "address",
                        "baud",
                        "parity",
                        "set_address",
                        "set_baud",
                        "set_parity",
                        "listen_only",
                        "restart_port");
    }
}
