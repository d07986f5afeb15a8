package dev.meterwire.web;

import static dev.meterwire.testing.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.meterwire.agent.Agent;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Value;
import dev.meterwire.testing.Plant;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The controller is not plugged in, so its history is only what each test stores. */
class HistoryApiTest {
    private static final String HISTORY = "/api/devices/argon/history";

    @RegisterExtension
    final Plant plant = new Plant();

    private final long start = Instant.now()
            .truncatedTo(ChronoUnit.HOURS)
            .minus(Duration.ofHours(5))
            .toEpochMilli();
    private Agent agent;
    private Client client;
    private long seq;

    @BeforeEach
    void start() throws IOException {
        agent = Sites.start(plant, Sites.LOOPBACK + Sites.ARGON + Sites.INLET);
        client = Client.of(agent);
        client.await("/api/devices", devices -> devices.size() == 2);
    }

    @Test
    void aSpikeIsKeptAFaultIsInNoSummaryAndAGapStaysAGap() {
        read(0, Value.of(10), "regulate");
        read(1000, Value.of(90), "regulate");
        read(2000, Value.fault(Quality.SENSOR_FAULT), "regulate");
        read(3000, Value.of(20), "closed");
        read(Duration.ofHours(2).toMillis(), Value.of(0), "closed");

        JsonNode hours = client.await(
                HISTORY + "?points=flow,gate&step=1h",
                answer -> answer.path("rows").size() == 2);
        JsonNode readings = client.get(HISTORY + "?points=flow&step=raw").json().path("rows");

        assertThat(hours.at("/rows/0"))
                .hasToString("{\"ts\":" + start
                        + ",\"values\":{\"flow\":{\"min\":10,\"mean\":40,\"max\":90,\"last\":20,\"count\":3}}}");
        assertThat(hours.path("changes").findValuesAsText("value")).containsSubsequence("regulate", "closed");
        assertThat(readings).map(row -> row.at("/values/flow").asText()).containsExactly("10", "90", "null", "20", "0");
    }

    @Test
    void aLongExportIsStreamedWholeAndOneThatIsAbandonedMakesWay() throws IOException {
        int readings = 4000;
        for (int i = 0; i < readings; i++) {
            read(i * 1000L, Value.of(i + 0.5), "open");
        }
        client.await(
                HISTORY + "?step=raw&from=" + (start + (readings - 1) * 1000L),
                answer -> answer.path("rows").size() == 1);
        for (int i = 0; i < 3; i++) {
            try (Socket leaver = client.connect()) {
                leaver.getOutputStream()
                        .write(("GET " + HISTORY + ".csv?step=raw HTTP/1.1\r\nHost: localhost\r\n\r\n")
                                .getBytes(UTF_8));
                assertThat(leaver.getInputStream().read()).isEqualTo('H');
            }
        }

        Client.Answer file = eventually()
                .until(() -> client.get(HISTORY + ".csv?step=raw&dialect=semicolon"), answer -> answer.status() == 200);

        assertThat(file.header("Transfer-Encoding")).isEqualTo("chunked");
        assertThat(file.header("Content-Disposition")).contains("argon-history.csv");
        assertThat(file.body().lines()).hasSize(readings + 1).last().asString().contains(";3999,5");
        assertThat(plant.logs().lines()).noneMatch(line -> line.startsWith("ERROR"));
    }

    @Test
    void aTrendHasOnlyMeasuredNumbersAndBreaksAtAnOutage() {
        read(0, Value.of(7), "open");
        read(1000, Value.fault(Quality.SENSOR_FAULT), "open");
        read(2000, new Value.Substituted(9), "open");
        read(3000, Value.of(8), "open");
        read(60_000, Value.of(6), "open");

        client.await(
                "/api/devices/argon/trend",
                trend -> trend.at("/values/flow").toString().equals("[7,null,null,8,null,6,null]"));
        assertThat(client.get("/api/devices/argon/trend?after=" + (start + 60_001))
                        .json()
                        .path("ts"))
                .isEmpty();
        assertThat(client.get("/api/devices/argon/trend?after=" + (start + 900_000))
                        .json()
                        .path("ts"))
                .as("after the clock was set back")
                .hasSize(7);
    }

    @Test
    void aWrongQueryIsToldWhatIsWrong() {
        assertThat(client.get(HISTORY).json().path("rows")).isEmpty();
        assertThat(client.get(HISTORY + "?step=often").refusal()).contains("400", "often");
        assertThat(client.get(HISTORY + "?from=someday").refusal()).contains("400", "someday");
        assertThat(client.get(HISTORY + "?tz=Mars").refusal()).contains("400", "a time zone");
        Client.Answer file = client.get(HISTORY + ".xlsx?step=0");
        assertThat(file.status()).isEqualTo(400);
        assertThat(file.header("Content-Disposition")).isEmpty();
    }

    private void read(long offset, Value flow, String gate) {
        agent.bus().publish(new Reading("argon", ++seq, start + offset, Map.of("flow", flow, "gate", Value.of(gate))));
    }
}
