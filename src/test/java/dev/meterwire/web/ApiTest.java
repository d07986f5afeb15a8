package dev.meterwire.web;

import static dev.meterwire.testing.Eventually.eventually;
import static dev.meterwire.testing.Plant.verdict;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.meterwire.agent.Agent;
import dev.meterwire.config.Config;
import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.event.BrokerStatus;
import dev.meterwire.event.Command;
import dev.meterwire.event.Description;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.DeviceStatus;
import dev.meterwire.event.LineStatus;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Value;
import dev.meterwire.testing.Cable;
import dev.meterwire.testing.Plant;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ApiTest {
    @RegisterExtension
    final Plant plant = new Plant();

    private final Rrg12Simulator controller = Sites.controller();
    private Cable cable;
    private Agent agent;
    private Client client;

    @BeforeEach
    void start() throws IOException {
        cable = plant.cable("gas", controller);
        agent = Sites.start(plant, Sites.LOOPBACK + Sites.ARGON);
        client = Client.of(agent);
        client.awaitState("argon", "online");
    }

    @Test
    void aCommandIsAnsweredWithWhatTheInstrumentReadsBack() {
        Client.Answer answer = client.with("Content-Type", "application/x-www-form-urlencoded")
                .command("argon", "{\"id\":\"c1\",\"set\":{\"setpoint\":\"42,5 %\"}}");

        assertThat(answer.status()).isEqualTo(200);
        assertThat(answer.json().at("/values/setpoint").asDouble()).isEqualTo(42.5);
        assertThat(controller.setpoint()).isEqualTo(42.5);
        client.await("/api/devices", all -> all.at("/0/reading/values/setpoint").asDouble() == 42.5);
        plant.logs().awaitLine("command 'c1' for 'argon' from console 127.0.0.1");
    }

    @Test
    void aCommandThatIsNotAppliedIsNoSuccessToHttp() {
        assertThat(outcome("argon", "{\"set\":{\"setpoint\":101}}")).isEqualTo("400 rejected/out_of_range");
        assertThat(outcome("argon", "")).isEqualTo("400 rejected/malformed");
        assertThat(outcome("argon", "{\"set\":{\"mode\":\"measure\"}}")).isEqualTo("403 rejected/not_writable");
        assertThat(outcome("neon", "{\"set\":{\"setpoint\":1}}")).isEqualTo("404 rejected/unknown_device");
        assertThat(outcome("argon", "{\"set\":{\"setpoint\":1},\"expires\":1}")).isEqualTo("409 rejected/expired");
        assertThat(outcome("argon", "{\"set\":{\"setpoint\":1}}" + " ".repeat(1 << 20)))
                .isEqualTo("413 rejected/too_large");
        assertThat(cable.writes()).isEmpty();
    }

    @Test
    void anOpenThatIsOvertakenByACloseIsSupersededAndAudited() {
        String open = "{\"set\":{\"gate\":\"open\"}}";
        String before = client.get("/api/status").header(CommandFreshness.HEADER);
        String after = client.command("argon", open.replace("open", "closed")).header(CommandFreshness.HEADER);
        int writes = cable.writes().size();

        assertThat(client.with(CommandFreshness.HEADER, before)
                        .command("argon", open)
                        .status())
                .isEqualTo(409);
        assertThat(cable.writes()).hasSize(writes);
        client.await(
                "/api/audit", audit -> audit.at("/records/0/status").asText().equals("superseded"));
        assertThat(client.with(CommandFreshness.HEADER, after)
                        .command("argon", open)
                        .status())
                .isEqualTo(200);
    }

    @Test
    void aWrongRequestIsToldWhatIsWrong() throws IOException {
        assertThat(client.get("/api/devices/argn").refusal())
                .isEqualTo("404 there is no device 'argn'; did you mean 'argon'?");
        assertThat(client.get("/api/lines/gaz").refusal()).contains("404", "did you mean 'gas'?");
        assertThat(client.get("/api/audit?limit=0").refusal())
                .isEqualTo("400 limit must be a whole number from 1 to 200, not '0'");
        assertThat(client.get("/api/audit?devce=argon").refusal()).contains("400", "did you mean 'device'?");
        assertThat(client.get("/api/devices/argon/command").refusal()).startsWith("405");
        assertThat(client.raw("GET /api/audit?limit=%zz HTTP/1.1", "Host: localhost"))
                .contains(" 400 ", "malformed");
        assertThat(client.raw("GET /api/devices/%zz HTTP/1.1", "Host: localhost"))
                .contains(" 400 ", "malformed");
        assertThat(client.raw("GET /api/site HTTP/1.1")).contains(" 400 ", "malformed");
        assertThat(plant.logs().lines()).noneMatch(line -> line.startsWith("ERROR"));
    }

    @Test
    void theAuditRecordHasEveryCommandWithTheValueBeforeIt() {
        client.command("argon", "{\"set\":{\"setpoint\":10}}");
        client.await(
                "/api/devices/argon", now -> now.at("/reading/values/setpoint").asInt() == 10);
        agent.bus()
                .publish(Command.of(
                        "argon",
                        new Order.Write(Map.of("setpoint", Value.of(20))),
                        Origin.of(Origin.Kind.BROKER, "main")));

        JsonNode records = client.await(
                        "/api/audit", audit -> audit.path("records").size() == 2)
                .path("records");

        assertThat(records.findValuesAsText("origin")).containsExactly("broker", "console");
        assertThat(records.findValuesAsText("from")).containsExactly("main", "127.0.0.1");
        assertThat(records.at("/0/set/setpoint").asInt()).isEqualTo(20);
        assertThat(records.at("/0/before/setpoint").asInt()).isEqualTo(10);
        assertThat(records.at("/0/status").asText()).isEqualTo("applied");
    }

    @Test
    void theAuditRecordIsPagedWithoutGapsOrRepeats() {
        for (int i = 1; i <= 250; i++) {
            Command command = Command.of(
                    i % 2 == 0 ? "even" : "odd",
                    new Order.Run("zero", Map.of()),
                    Origin.of(Origin.Kind.BROKER, "main"));
            agent.bus().publish(command);
        }
        client.await("/api/audit", audit -> audit.path("newest").asInt() == 250);

        List<Integer> numbers = new ArrayList<>();
        for (String before = "251"; !before.isEmpty(); ) {
            JsonNode page = client.get("/api/audit?device=even&limit=60&before=" + before)
                    .json();
            page.path("records")
                    .forEach(record -> numbers.add(record.path("number").asInt()));
            before = page.path("more_before").asText();
        }

        assertThat(numbers)
                .isEqualTo(
                        IntStream.iterate(250, n -> n > 0, n -> n - 2).boxed().toList());
        assertThat(client.get("/api/audit?after=248").json().findValuesAsText("number"))
                .containsExactly("250", "249");
    }

    @Test
    void aLineShowsItsFramesAndKeepsThoseThatFailed() {
        AtomicBoolean spoilt = new AtomicBoolean();
        cable.spoil((request, reply) -> spoilt.getAndSet(true) ? reply : new byte[] {0x55, 0x55});

        JsonNode line = client.await(
                "/api/lines/gas",
                now -> now.path("failures").asInt() > 0 && now.path("load").asDouble() > 0);

        assertThat(line.at("/frames/0/sent").asText()).startsWith("01 03");
        assertThat(line.at("/failed_frames/0/heard").asText()).isEqualTo("55 55");
        assertThat(line.at("/devices/0/garbled").asInt()).isEqualTo(1);
        assertThat(client.get("/metrics").body())
                .contains("meterwire_exchanges_total{device=\"argon\",line=\"gas\",outcome=\"garbled\"} 1.0");
    }

    @Test
    void aDeadInstrumentIsAGapInItsTrendAndIsNotUnreadiness() throws IOException {
        client.await(
                "/api/devices/argon/trend", trend -> trend.at("/values/flow/0").isNumber());

        cable.unplug();

        client.await(
                "/api/devices/argon/trend",
                trend -> trend.at("/values/flow").toString().endsWith(",null]"));
        assertThat(client.get("/api/site").json().at("/devices/0/state").asText())
                .isEqualTo("offline");
        assertThat(client.get("/metrics").body())
                .contains(
                        "meterwire_device_online{device=\"argon\",line=\"gas\"} 0.0",
                        "meterwire_line_open{line=\"gas\"} 0.0");
        assertThat(client.get("/readyz").status()).isEqualTo(200);
        assertThat(client.get("/healthz").status()).isEqualTo(200);
    }

    @Test
    void metricsFollowABrokerThatIsAwayAndADeviceThatIsRemoved() throws IOException {
        client.command("argon", "{\"set\":{\"setpoint\":101}}");
        assertThat(client.get("/metrics").body())
                .contains("meterwire_commands_total{origin=\"console\",status=\"rejected\"} 1.0");

        String away = Sites.silentBroker(plant, "away");
        agent.reload(Config.read(plant.write(away + Sites.LOOPBACK + Sites.ARGON.replace("argon", "neon"))));

        eventually()
                .pollInterval(Duration.ofMillis(100))
                .untilAsserted(() -> assertThat(client.get("/metrics").body())
                        .contains("meterwire_broker_connected{broker=\"away\"} 0.0", "device=\"neon\"")
                        .containsPattern("meterwire_backlog_records\\{broker=\"away\"} [1-9]")
                        .containsPattern("meterwire_backlog_age_seconds\\{broker=\"away\"} [1-9]")
                        .doesNotContain("argon", "broker=\"main\""));
    }

    @Test
    void aBrokerThatIsConnectedCanStillBeFaulty() {
        agent.bus().publish(new BrokerStatus("sound", true, true, null, 0));
        agent.bus().publish(new BrokerStatus("strict", true, false, "it refused the subscription", 0));

        assertThat(client.get("/metrics").body())
                .contains(
                        "meterwire_broker_faulty{broker=\"sound\"} 0.0",
                        "meterwire_broker_connected{broker=\"strict\"} 1.0",
                        "meterwire_broker_faulty{broker=\"strict\"} 1.0");
    }

    @Test
    void aLargeSiteIsListedInPartWithItsTroubleFirstAndCanBeSearched() {
        for (int n = 0; n < 1000; n++) {
            Description nothing = new Description(Map.of(), List.of(), List.of());
            agent.bus()
                    .publish(new LineStatus(
                            "modem" + n, "port", n == 900 ? LineStatus.State.CLOSED : LineStatus.State.OPEN, null));
            agent.bus().publish(new DeviceMeta("station" + n, "modem" + n, "vkg2", true, nothing, Set.of()));
            agent.bus().publish(new DeviceStatus("station" + n, n != 900, null, 0));
        }

        JsonNode some = client.get("/api/site?limit=2").json();
        JsonNode found = client.get("/api/site?limit=2&find=STATION777").json();

        assertThat(some.path("devices").findValuesAsText("device")).containsExactly("station900", "argon");
        assertThat(some.path("lines").findValuesAsText("line")).containsExactly("modem900", "gas");
        assertThat(found.findValuesAsText("line")).containsExactly("modem777", "modem777");
        assertThat(found.path("counts"))
                .hasToString(
                        "{\"devices\":1001,\"online\":1000,\"missing\":[\"station900\"],\"devices_found\":1,\"lines_found\":1}");
        assertThat(client.get("/api/site").json().path("devices")).hasSize(1001);
    }

    private String outcome(String device, String body) {
        Client.Answer answer = client.command(device, body);
        return answer.status() + " " + verdict(answer.json());
    }
}
