package dev.meterwire.device.azhk3122;

import static dev.meterwire.device.Stubs.SILENT;
import static dev.meterwire.device.Stubs.hex;
import static dev.meterwire.device.Stubs.ignoring;
import static dev.meterwire.device.Stubs.reading;
import static dev.meterwire.device.Stubs.replying;
import static dev.meterwire.device.Stubs.sent;
import static dev.meterwire.device.Stubs.shown;
import static dev.meterwire.device.Stubs.when;
import static dev.meterwire.device.Stubs.written;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.device.DriverBench;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.testing.VirtualTime;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AnalyzerPortTest {
    private final VirtualTime time = new VirtualTime();
    private final Azhk3122Simulator analyzer = new Azhk3122Simulator(1, Variant.PANEL, time);
    private final DriverBench bench = new DriverBench(time, new Azhk3122(), 1, "", analyzer);

    @Test
    void readingTheCountersLeavesTheDiagnosticRegisterAlone() {
        analyzer.answer(ModbusUnit.rtu(1).readHolding(3, 1).frame());

        assertThat(shown(bench.run("read_counters").values()))
                .containsEntry("exceptions", "1")
                .containsEntry("nak_replies", "0");
        assertThat(sent(bench))
                .containsExactly(
                        "01 08 00 0B 00 00",
                        "01 08 00 0C 00 00",
                        "01 08 00 0D 00 00",
                        "01 08 00 0E 00 00",
                        "01 08 00 0F 00 00",
                        "01 08 00 10 00 00",
                        "01 08 00 11 00 00",
                        "01 08 00 12 00 00",
                        "01 0B");
        assertThat(bench.writes()).isEmpty();
    }

    @Test
    void theDiagnosticRegisterIsAskedOnceAsAWrite() {
        bench.instrument = replying(hex("0002 0002"));

        assertThat(shown(bench.run("read_diagnostic_register").values()))
                .containsEntry("watchdog_fired", "false")
                .containsEntry("eeprom_changed", "true");
        assertThat(written(bench)).containsExactly("01 08 00 02 00 00");
    }

    @Test
    void clearingTheCountersIsJudgedByReadingThem() {
        IntStream.range(0, 100).forEach(poll -> bench.poll());

        bench.instrument = when("01 08 00 0A", ignoring(), analyzer);
        assertThat(bench.run("clear_counters").verdict()).isEqualTo("failed/not_applied");
        bench.instrument = analyzer;
        assertThat(bench.run("clear_counters").verdict()).isEqualTo("applied");
    }

    @Test
    void theEventLogComesWithItsCounters() {
        assertThat(bench.run("read_event_log").verdict()).isEqualTo("applied");
        bench.instrument = reading(hex("FFFF 0007 0009 40 80"));

        assertThat(shown(bench.run("read_event_log").values()))
                .isEqualTo(Map.of("status_word", "65535", "event_count", "7", "message_count", "9", "events", "40 80"));
    }

    @Test
    void anEchoMustComeBackUnchanged() {
        assertThat(bench.run("echo").verdict()).isEqualTo("applied");
        bench.instrument = replying(hex("0000 0000"));
        assertThat(bench.run("echo").verdict()).isEqualTo("failed/not_applied");
    }

    @Test
    void theDelimiterIsNotChangedUnderTheAgentsOwnFeet() {
        DriverBench ascii = new DriverBench(time, new Azhk3122(), 1, "framing: ascii", analyzer);

        assertThat(ascii.run("set_ascii_delimiter", "character", "13").verdict())
                .isEqualTo("rejected/precondition");
        assertThat(bench.run("set_ascii_delimiter", "character", "13").verdict())
                .isEqualTo("applied");
        assertThat(written(bench)).containsExactly("01 08 00 03 0D 00");
    }

    @Test
    void aRestartEndsListenOnlyMode() {
        assertThat(bench.run("listen_only").verdict()).isEqualTo("applied");
        assertThatThrownBy(bench::poll).isInstanceOf(ExchangeException.class);

        assertThat(bench.run("restart_port", "clear_log", "true").verdict()).isEqualTo("applied");
        assertThat(bench.poll()).isNotEmpty();
        assertThat(written(bench)).containsExactly("01 08 00 04 00 00", "01 08 00 01 FF 00");
    }

    @Test
    void aDeadAnalyzerDoesNotPassForASilencedOne() {
        bench.instrument = SILENT;

        assertThatThrownBy(() -> bench.run("listen_only")).isInstanceOf(ExchangeException.class);
        assertThat(bench.writes()).isEmpty();
    }

    @Test
    void aChangeOfThePortIsVerifiedOnTheNewSettings() {
        assertThat(bench.run("set_baud", "baud", "115200").message()).contains("'baud: 115200'");
        assertThat(bench.run("set_parity", "parity", "even").message()).contains("'parity: even', 'stop_bits: 1'");
        assertThat(bench.tunedTo).hasToString("9600 8E1");
        assertThat(bench.run("set_address", "address", "17").message()).contains("'address: 17'");

        assertThat(written(bench)).containsExactly("01 06 00 00 00 07", "01 06 00 01 00 02", "01 06 00 02 00 11");
        assertThat(sent(bench)).endsWith("11 03 00 02 00 01");
    }

    @Test
    void anAddressThatAnswersWithNoiseIsNotFree() {
        bench.instrument = when("11", request -> Optional.of(hex("11 03 02 00 11 00 00")), analyzer);

        assertThat(bench.run("set_address", "address", "17").verdict()).isEqualTo("rejected/precondition");
        assertThat(bench.writes()).isEmpty();
    }
}
