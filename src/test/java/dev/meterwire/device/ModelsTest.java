package dev.meterwire.device;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.event.Description;
import dev.meterwire.event.Point;
import dev.meterwire.testing.VirtualTime;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ModelsTest {
    @ParameterizedTest
    @CsvSource({
        "RRG-12, rrg12", "ррг12, rrg12", "ВСН-2, vsn2", "АЖК-3122.П.И, azhk3122", "AZhK-3122.P.I, azhk3122",
        "AZHK 3122, azhk3122", "ВСЭ М, vse", "ВКГ-2, vkg2", "VKG-2, vkg2", "Modbus, modbus"
    })
    void findsAModelAsPeopleTypeIt(String typed, String id) {
        assertThat(Models.find(typed).map(Model::id)).contains(id);
    }

    @ParameterizedTest
    @ValueSource(strings = {"rrg12", "vsn2", "azhk3122", "vse", "vkg2"})
    void aReadingHoldsExactlyTheDescribedPoints(String id) {
        DriverBench bench = online(id);

        assertThat(bench.poll().keySet()).containsExactlyInAnyOrderElementsOf(Stubs.names(bench, Point.Role.READING));
        assertThat(bench.blueprint.catalogue().points())
                .containsAll(bench.driver.describe().points());
    }

    @ParameterizedTest
    @ValueSource(strings = {"rrg12", "vsn2", "azhk3122", "vse", "vkg2"})
    void pollsAndChoresNeverWrite(String id) {
        DriverBench bench = online(id);
        bench.poll();
        bench.runChores();

        assertThat(bench.writes()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"rrg12", "vsn2", "azhk3122", "vse", "vkg2"})
    void anUnchangedInstrumentKeepsItsDescription(String id) {
        DriverBench bench = online(id);
        Description first = bench.driver.describe();

        assertThat(bench.online().driver.describe()).isSameAs(first);
    }

    @ParameterizedTest
    @ValueSource(strings = {"rrg12", "vsn2", "azhk3122", "vse", "vkg2"})
    void aNameStandsOnceInTheArchiveAndOnceOutsideIt(String id) {
        assertThat(online(id).blueprint.catalogue().points())
                .map(point -> point.name() + (point.role() == Point.Role.ARCHIVE))
                .doesNotHaveDuplicates();
    }

    private static DriverBench online(String id) {
        VirtualTime time = new VirtualTime();
        Model model = Models.find(id).orElseThrow();
        return new DriverBench(time, model, 5, "", model.simulator(5, time).orElseThrow()).online();
    }
}
