package dev.meterwire.scan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.meterwire.config.Config;
import dev.meterwire.device.ModbusSimulator;
import dev.meterwire.device.Models;
import dev.meterwire.device.Sighting;
import dev.meterwire.device.Simulator;
import dev.meterwire.device.WordOrder;
import dev.meterwire.device.vsn2.Vsn2Simulator;
import dev.meterwire.event.Exchanged;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.line.LineConfig;
import dev.meterwire.line.link.Direction;
import dev.meterwire.line.link.PortName;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.protocol.SerialFormat.Parity;
import dev.meterwire.protocol.VseFrame;
import dev.meterwire.protocol.VseRequest;
import dev.meterwire.testing.Cable;
import dev.meterwire.testing.ModbusTcpServer;
import dev.meterwire.testing.Modems;
import dev.meterwire.testing.Plant;
import dev.meterwire.testing.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Scans over a pseudo-terminal. */
class ScanTest {
    private static final InstantSource TIME = InstantSource.system();
    /** No model that needs no address works this fast, so a pass that finds nothing is short. */
    private static final int FAST = 115_200;

    @RegisterExtension
    final Plant plant = new Plant();

    private final List<Sighting> announced = new ArrayList<>();
    private BooleanSupplier stop = () -> false;
    private Runnable onFind = () -> {};
    private Cable cable;
    private PortName port;
    private Search search;

    @Test
    void theFiveModelsAndAStrangerAreToldApartWithoutAWrite() throws IOException {
        connect(
                simulator("vkg2", 1),
                simulator("azhk3122", 2),
                simulator("vsn2", 3),
                simulator("rrg12", 4),
                simulator("vse", 777),
                stranger(5));

        LineConfig line = configured(scan(9600, 1, 2, 3, 4, 5));

        assertThat(line.devices())
                .extracting(DeviceConfig::id)
                .containsExactlyInAnyOrder("vkg2-1", "azhk3122-2", "vsn2-3", "rrg12-4", "modbus-5", "vse-777");
        assertThat(line.format()).isEqualTo(new SerialFormat(9600, Parity.NONE, 2));
        assertThat(line.devices()).allMatch(device -> device.access().writable().isEmpty());
        assertThat(line.load()).isLessThan(1);
        assertThat(cable.writes()).isEmpty();
        assertThat(cable.requests())
                .noneMatch(request -> request[1] == (byte) VseFrame.METER && request[4] == VseRequest.PARAMETERS);
    }

    @Test
    void theSpeedWithTheMostInstrumentsIsTheLinesAndTheOthersAreNamed() throws IOException {
        connect(at(9600, simulator("vsn2", 1)), at(19_200, simulator("rrg12", 1)), at(19_200, simulator("rrg12", 2)));

        Scan.Report report = scan(null, 1, 2);

        assertThat(configured(report).format()).isEqualTo(new SerialFormat(19_200, Parity.NONE, 1));
        assertThat(configured(report).devices()).extracting(DeviceConfig::id).containsExactly("rrg12-1", "rrg12-2");
        assertThat(yaml(report)).contains("# Left out: VSN-2 water-cut meter at address 1, which answers at 9600 8N2");
    }

    @Test
    void aReplyThatComesAfterThePassHasMovedOnIsOverheard() throws IOException {
        connect(simulator("azhk3122", 1));
        AtomicReference<byte[]> delayed = new AtomicReference<>();
        cable.spoil((request, reply) ->
                delayed.compareAndSet(null, reply) ? new byte[0] : request[0] == 2 ? delayed.get() : reply);

        assertThat(configured(scan(FAST, 1, 2)).devices())
                .extracting(DeviceConfig::id)
                .containsExactly("azhk3122-1");
    }

    @Test
    void anInstrumentThatSpeaksOnlyAsciiGetsThatOption() throws IOException {
        Simulator analyzer = simulator("azhk3122", 1);
        connect(request -> request[0] == ':' ? analyzer.answer(request) : Optional.empty());

        assertThat(yaml(scan(FAST, 1))).contains("model: azhk3122", "framing: ascii");
    }

    @Test
    void instrumentsAreFoundBehindAModbusTcpGateway() throws IOException {
        port = PortName.parse(plant.own(new ModbusTcpServer(
                                simulator("rrg12", 1), simulator("vsn2", 3), simulator("azhk3122", 4), stranger(5)))
                        .url())
                .orElseThrow();

        Scan.Report report = scan(null, 1, 2, 3, 4, 5);

        assertThat(configured(report).modbusTcp()).isTrue();
        assertThat(configured(report).devices())
                .extracting(DeviceConfig::id)
                .containsExactly("rrg12-1", "vsn2-3", "azhk3122-4", "modbus-5");
        assertThat(configured(report).devices().get(0).serialNumber()).isEqualTo("4701");
        assertThat(report.hearing().remarks()).isEmpty();
    }

    @Test
    void aModbusTcpDeviceIsFoundOnceWhetherItTakesEveryUnitIdOrOnlyItsOwn() throws IOException {
        port = PortName.parse(plant.own(new ModbusTcpServer(
                                request -> stranger(request[0] & 0xFF).answer(request)))
                        .url())
                .orElseThrow();
        assertThat(configured(scan(null, 1, 2, 3)).devices())
                .extracting(DeviceConfig::id)
                .containsExactly("modbus-1");

        port = PortName.parse(plant.own(new ModbusTcpServer(stranger(255))).url())
                .orElseThrow();
        assertThat(configured(scan(null, 1, 2, 3)).devices())
                .extracting(DeviceConfig::id)
                .containsExactly("modbus-255");
    }

    @Test
    void instrumentsAreFoundBehindAModemThatCallsIn() throws IOException {
        int number = Ports.free();
        port = PortName.parse("listen://127.0.0.1:" + number).orElseThrow();
        Modems modems = plant.own(new Modems(number));
        CompletableFuture<Modems.Call> call =
                CompletableFuture.supplyAsync(() -> modems.call("868204005647838", simulator("rrg12", 2)));

        LineConfig line = configured(scan(null, 1, 2));

        assertThat(line.port()).isEqualTo(port);
        assertThat(line.devices()).extracting(DeviceConfig::id).containsExactly("rrg12-2");
        assertThat(call.join().bytesReceived()).isPositive();
    }

    @Test
    void theWordOrderIsTakenFromTheValues() throws IOException {
        connect(new Vsn2Simulator(1, WordOrder.LOW_FIRST, InstantSource.fixed(Instant.ofEpochSecond(7))));

        assertThat(yaml(scan(2400, 1))).contains("word_order: low_first");
    }

    @Test
    void aLoneGasComputerIsFoundOutsideTheRange() throws IOException {
        connect(simulator("vkg2", 77));

        assertThat(configured(scan(19_200, 1)).devices())
                .extracting(DeviceConfig::id)
                .containsExactly("vkg2-77");
    }

    @Test
    void whatWasFoundStandsWhenTheScanIsStopped() throws IOException {
        connect(simulator("rrg12", 1), simulator("rrg12", 2));
        stop = () -> !announced.isEmpty();

        Scan.Report report = scan(null, 1, 2);

        assertThat(configured(report).devices()).extracting(DeviceConfig::id).containsExactly("rrg12-1");
        assertThat(yaml(report)).contains("did not finish");
    }

    @Test
    void whatWasFoundStandsWhenTheAdapterIsPulled() throws IOException {
        connect(simulator("rrg12", 1));
        onFind = () -> assertThat(catchThrowable(cable::unplug)).isNull();

        Scan.Report report = scan(null, 1, 2);

        assertThat(configured(report).devices()).hasSize(1);
        assertThat(report.cutShort().orElseThrow()).contains("is absent");
    }

    @ParameterizedTest
    @EnumSource
    void withoutAFindItSaysWhatItHeard(Hearing.Verdict wire) throws IOException {
        connect();
        cable.spoil((request, reply) -> switch (wire) {
            case SILENCE -> reply;
            case ECHO -> request;
            case GARBAGE -> new byte[] {(byte) 0xFE, 0x7F, (byte) 0x80};
        });

        Scan.Report report = scan(FAST, 1);

        assertThat(report.findings().isEmpty()).isTrue();
        assertThat(report.hearing().verdict()).isEqualTo(wire);
        assertThat(report.hearing().advice().get(0)).contains(wire.keyword());
    }

    @Test
    void theFactorySettingsComeFirstAndNothingIsTriedTwice() {
        List<ScanPass> passes = new Search(
                        new PortName.Serial("COM3"),
                        Direction.ADAPTER,
                        null,
                        null,
                        List.of(1),
                        Duration.ofMillis(100),
                        false)
                .passes();

        assertThat(passes)
                .extracting(ScanPass::toString)
                .startsWith("9600 8N2", "19200 8N2", "9600 8E1")
                .contains("300 8N2", "115200 8O1", "9600 8N1")
                .doesNotHaveDuplicates();
    }

    private void connect(Simulator... instruments) throws IOException {
        cable = plant.cable("port", instruments);
        port = new PortName.Serial(cable.port().toString());
    }

    private Scan.Report scan(Integer baud, Integer... addresses) throws IOException {

        search = new Search(
                port, Direction.ADAPTER, baud, Parity.NONE, List.of(addresses), Duration.ofMillis(250), false);
        return Scan.run(search, new Scan.Onlooker() {
            @Override
            public void progress(String trying, double share, Duration left) {
                assertThat(share).isBetween(0.0, 1.0);
                assertThat(left).isPositive();
            }

            @Override
            public void found(Findings.Find find) {
                announced.add(find.sighting());
                onFind.run();
            }

            @Override
            public void exchanged(Exchanged exchange) {
                assertThat(exchange.meaning()).matches("(read|discover) .*");
            }

            @Override
            public boolean wantsToStop() {
                return stop.getAsBoolean();
            }
        });
    }

    private String yaml(Scan.Report report) {
        return SiteYaml.of(search, port.toString(), report);
    }

    private LineConfig configured(Scan.Report report) throws IOException {
        Config config = Config.read(Files.writeString(plant.folder().resolve("site.yaml"), yaml(report)));
        assertThat(config.warnings()).isEmpty();
        return config.lines().get(0);
    }

    private Simulator at(int baud, Simulator instrument) {
        return request -> cable.baud() == baud ? instrument.answer(request) : Optional.empty();
    }

    private static Simulator simulator(String model, int address) {
        return Models.find(model).orElseThrow().simulator(address, TIME).orElseThrow();
    }

    /** It answers every read, and has its address in every register, as an RRG-12 has in its first. */
    private static Simulator stranger(int address) {
        return new ModbusSimulator() {
            @Override
            protected boolean hears(int asked) {
                return asked == address;
            }

            @Override
            protected Optional<byte[]> serve(int function, byte[] data) {
                if (function != 0x03) {
                    throw new ModbusSimulator.Refused(ILLEGAL_FUNCTION);
                }
                return Optional.of(read(
                        data,
                        0,
                        Bytes.words(IntStream.generate(() -> address).limit(100).toArray())));
            }
        };
    }
}
