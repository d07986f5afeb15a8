package dev.meterwire.control;

import static dev.meterwire.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.agent.Agent;
import dev.meterwire.config.Config;
import dev.meterwire.config.ConfiguredDevice;
import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.device.vkg2.Vkg2Simulator;
import dev.meterwire.event.Exchanged;
import dev.meterwire.event.Order;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Result;
import dev.meterwire.event.Value;
import dev.meterwire.json.Json;
import dev.meterwire.runtime.Site;
import dev.meterwire.store.Lane;
import dev.meterwire.store.Store;
import dev.meterwire.testing.Cable;
import dev.meterwire.testing.Plant;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A device reached through a running agent, and without one. */
class OperatorTest {
    private static final String SITE = """
            agent: {id: plant, data_dir: %s}
            embedded_broker: {listen: '127.0.0.1:0'}
            lines:
              - id: gas
                port: ${DIR}/gas
                devices:
                  - {id: argon, model: rrg12, address: 1, poll: 200ms, timeout: 1s, writable: [setpoint, gate], limits: {setpoint: {max: 80}}}
                  - {id: inlet, model: vkg2, address: 2, poll: 1h}
            """;

    private static final Order RAMP = new Order.Run("ramp", Map.of("to", Value.of(80), "rate", Value.of(1)));

    enum Route {
        DIRECT,
        THROUGH_THE_AGENT
    }

    @RegisterExtension
    final Plant plant = new Plant();

    private final Rrg12Simulator controller = new Rrg12Simulator(1, InstantSource.system());
    private final List<String> remarks = new ArrayList<>();
    private final List<Exchanged> trace = new ArrayList<>();
    private final AtomicBoolean stopping = new AtomicBoolean();
    private Cable cable;
    private Path file;
    private Agent agent;
    private ControlServer server;

    @BeforeEach
    void connect() throws IOException {
        InstantSource noon = InstantSource.fixed(Instant.parse("2026-12-21T12:30:00Z"));
        cable = plant.cable("gas", controller, new Vkg2Simulator(2, noon, ZoneOffset.UTC));
        file = plant.write(SITE.formatted("data"));
    }

    @ParameterizedTest
    @EnumSource
    void aWriteKeepsTheRulesAndSaysWhatIsReadBack(Route route) throws Exception {
        Operator operator = open(route, "argon");

        assertThat(operator.read().values()).containsEntry("setpoint", Value.of(0));
        assertThat(operator.ask(set("setpoint", "81")).outcome().verdict()).isEqualTo("rejected/out_of_range");
        assertThat(operator.ask(set("mode", "measure")).outcome().verdict()).isEqualTo("rejected/not_writable");
        assertThat(cable.writes()).noneMatch(write -> write.startsWith("01"));
        assertThat(operator.ask(set("setpoint", "42,5")).outcome().values()).containsEntry("setpoint", Value.of(42.5));
        assertThat(controller.setpoint()).isEqualTo(42.5);
        assertThat(trace)
                .allMatch(exchange -> exchange.device().equals("argon"))
                .anyMatch(exchange -> exchange.sent().startsWith("01 06 00 04"));
        assertThat(Files.exists(plant.folder().resolve("data/store.db"))).isEqualTo(route == Route.THROUGH_THE_AGENT);
    }

    @ParameterizedTest
    @EnumSource
    void anArchiveRangeHoldsItsOwnRecordsAndNoOthers(Route route) throws Exception {
        Operator operator = open(route, "inlet");
        List<Double> shares = new ArrayList<>();

        ArchiveRange.Export export = new ArchiveRange(target("inlet").device(), null, "19.12.2026 21:00", "2026-12-19")
                .read(operator, step -> shares.add(step.share()));

        assertThat(export.outcome().isApplied()).isTrue();
        assertThat(export.records())
                .extracting(record -> record.period().toString())
                .containsExactly("2026-12-19T21:00", "2026-12-19T22:00", "2026-12-19T23:00");
        assertThat(shares).hasSize(3).isSorted();
    }

    @Test
    void aSilentDeviceGivesNoOldReadingButItsGateIsClosed() throws Exception {
        Files.writeString(file, Files.readString(file).replace("timeout: 1s", "timeout: 200ms"));
        open(Route.THROUGH_THE_AGENT, "argon").read();
        cable.spoil((request, reply) -> request[0] == 1 ? new byte[0] : reply);
        eventually().until(() -> !argon().online());
        Operator operator = open("argon");

        assertThatThrownBy(operator::read).hasMessageContaining("argon is offline");
        assertThat(operator.ask(set("gate", "closed")).outcome().verdict()).isEqualTo("unknown/timeout");
        assertThat(controller.flags() & 0x0C).isEqualTo(0x08);
    }

    @Test
    void onItsOwnItStartsNoFailsafeAndCollectsNoArchive() throws Exception {
        Files.writeString(
                file,
                Files.readString(file)
                        .replace(
                                "poll: 1h",
                                "poll: 0ms, failsafe: {after: 100ms, set: {gas_co2: 1}, on_shutdown: true}"));
        AtomicInteger events = new AtomicInteger();

        try (Operator operator = open("inlet")) {
            operator.watch(event -> events.incrementAndGet() < 5);
        }

        assertThat(cable.writes()).isEmpty();
        assertThat(target("inlet").line().withOnly(target("inlet").device()).silence())
                .isEqualTo(Duration.ofMillis(25));
    }

    @ParameterizedTest
    @EnumSource
    void ctrlCEndsARamp(Route route) throws Exception {
        Files.writeString(file, Files.readString(file).replace("[setpoint, gate]", "true"));

        Result result = open(route, "argon").ask(RAMP, event -> stopping.set(controller.setpoint() > 0));

        assertThat(result.outcome().isSuccess()).isFalse();
        assertThat(result.outcome().message()).doesNotContain("goes on");
    }

    @Test
    void aClientThatDisappearsEndsItsRamp() throws Exception {
        Files.writeString(file, Files.readString(file).replace("[setpoint, gate]", "true"));
        open(Route.THROUGH_THE_AGENT, "argon").read();
        List<Result> results = new CopyOnWriteArrayList<>();
        agent.bus().onResults(results::add);
        FramedSocket client = greeted(
                Handshake.of(target("argon"), Handshake.Purpose.OTHER, false).json());
        client.send(Json.object(EventMessages.of(RAMP)));
        eventually().until(() -> controller.setpoint() > 0);

        client.close();

        eventually().until(() -> !results.isEmpty());
        assertThat(results.get(0).outcome().isSuccess()).isFalse();
        assertThat(controller.setpoint()).isLessThan(80);
    }

    @Test
    void aDirectWriteIsInTheStoreOnceTheAgentHasStarted() throws Exception {
        try (Operator operator = open("argon")) {
            operator.ask(set("setpoint", "10"));
        }

        run();
        agent.close();

        try (Store store = Store.open(Config.read(file).store(), Set.of(), InstantSource.system(), status -> {})) {
            assertThat(store.read(Lane.RESULTS, 0, 10).await().entries())
                    .map(entry -> (Result) entry.event())
                    .map(result -> result.command().order().summary() + " "
                            + result.outcome().verdict())
                    .containsExactly("set setpoint=10 applied");
        }
        assertThat(plant.folder().resolve("data")).isDirectoryNotContaining("glob:**direct-write*");
    }

    @Test
    void aDirectWriteNeedsNoDataDir() throws Exception {
        Files.createFile(plant.folder().resolve("data"));

        assertThat(open("argon").ask(set("gate", "closed")).outcome().verdict()).isEqualTo("applied");
        assertThat(remarks).singleElement().asString().contains("no audit record");
    }

    @Test
    void aNameThatMeansAnotherInstrumentToTheAgentIsNotWrittenTo() throws Exception {
        run();
        String original = Files.readString(file);

        Files.writeString(file, original.replace("address: 1", "address: 3"));
        assertThatThrownBy(() -> open("argon")).hasMessageContaining("reload the agent");

        Rrg12Simulator spare = new Rrg12Simulator(1, InstantSource.system());
        Files.writeString(
                file,
                original.replace(
                        cable.port().toString(),
                        plant.cable("bench", spare).port().toString()));
        open("argon").ask(set("setpoint", "10"));
        assertThat(List.of(spare.setpoint(), controller.setpoint())).containsExactly(10.0, 0.0);

        Files.writeString(file, original.replace("max: 80", "max: 90"));
        assertThat(open("argon").ask(set("setpoint", "85")).outcome().verdict()).isEqualTo("rejected/out_of_range");
        assertThat(remarks).singleElement().asString().contains("until it is reloaded");
    }

    @Test
    void theBrokersSecretsAreNotNeeded() throws Exception {
        Files.writeString(file, Files.readString(file) + "brokers: [{url: 'mqtt://127.0.0.1', password_file: absent}]");

        assertThat(open("argon").read().values()).containsKey("flow");
    }

    @Test
    void aLongPathAndASocketLeftByACrashAreNoObstacle() throws Exception {
        file = plant.write(SITE.formatted("d".repeat(150)));
        SocketFile socket = SocketFile.in(target("argon").dataDir());
        socket.listen().close();
        assertThat(socket.connect()).isEmpty();

        assertThat(open(Route.THROUGH_THE_AGENT, "argon").read().values()).containsKey("flow");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(socket.path())))
                .isEqualTo("rw-rw----");
        server.close();
        assertThat(socket.path()).doesNotExist();
    }

    @Test
    void anAgentThatCannotListenWarnsAndWorks() throws Exception {
        Files.createFile(Files.createDirectory(plant.folder().resolve("data")).resolve("control"));

        run();

        eventually().until(() -> argon().online());
        plant.logs().awaitLine("the command line cannot reach this agent");
    }

    @Test
    void aClientThatStopsReadingIsDroppedAndTheAgentGoesOn() throws Exception {
        run();
        FramedSocket stalled = greeted(
                Handshake.of(target("argon"), Handshake.Purpose.WATCH, true).json());
        stalled.receive();
        stalled.receive();
        Exchanged large = new Exchanged(
                "gas", "argon", 0, "", "0".repeat(2000), "", Exchanged.Ending.OK, "", Duration.ZERO, Duration.ZERO);

        IntStream.range(0, 3 * EventQueue.CAPACITY).forEach(count -> agent.bus().publish(large));
        Reading before = argon().reading();
        eventually().until(() -> !Objects.equals(argon().reading(), before));

        assertThatThrownBy(() -> {
                    for (int count = 0; count < 3 * EventQueue.CAPACITY; count++) {
                        stalled.receive();
                    }
                })
                .isInstanceOf(IOException.class);
        assertThat(open("argon").read().values()).containsKey("flow");
    }

    @Test
    void anotherVersionIsToldWhy() throws Exception {
        run();

        assertThat(Handshake.Answer.read(
                                greeted(new byte[] {0, 0, 0, 0, 0, 0, 0, 1}).receive())
                        .remark())
                .contains("another version");
    }

    @Test
    void noNumberOfOtherClientsKeepsAGateCloseOut() throws Exception {
        run();
        for (int count = 0; count < 100; count++) {
            greeted(Handshake.of(
                                    target("argon"),
                                    List.of(Handshake.Purpose.values()).get(count % 3),
                                    false)
                            .json())
                    .receive();
            plant.own(SocketFile.in(target("argon").dataDir()).connect().orElseThrow());
        }
        assertThatThrownBy(() -> open("argon")).hasMessageContaining("already serves 16");

        Order close = set("gate", "closed");
        try (Operator operator =
                Operator.openFor(target("argon"), close, new Operator.Person(remarks::add, null, stopping::get))) {
            assertThat(operator.ask(close).outcome().verdict()).isEqualTo("applied");
        }
    }

    private FramedSocket greeted(byte[] hello) throws IOException {
        FramedSocket pipe = plant.own(new FramedSocket(
                SocketFile.in(target("argon").dataDir()).connect().orElseThrow(), 1 << 20));
        pipe.send(hello);
        return pipe;
    }

    private void run() throws IOException {
        Config config = Config.read(file);
        agent = plant.own(Agent.start(config));
        server = plant.own(ControlServer.start(agent, config));
    }

    private Operator open(Route route, String device) throws IOException, InterruptedException {
        if (route == Route.THROUGH_THE_AGENT) {
            run();
        }
        return open(device);
    }

    private Operator open(String device) throws IOException, InterruptedException {
        return plant.own(
                Operator.open(target(device), true, new Operator.Person(remarks::add, trace::add, stopping::get)));
    }

    private Site.DeviceView argon() {
        return agent.bus().site().device("argon").orElseThrow();
    }

    private ConfiguredDevice target(String device) {
        return ConfiguredDevice.read(file, device);
    }

    private static Order set(String point, String value) {
        return new Order.Write(Map.of(point, Value.of(value)));
    }
}
