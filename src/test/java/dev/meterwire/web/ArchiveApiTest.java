package dev.meterwire.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.meterwire.agent.Agent;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import dev.meterwire.testing.Plant;
import java.io.IOException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ArchiveApiTest {
    private static final int MANY = 10_001;
    private static final String ARCHIVE = "/api/devices/inlet/archive";

    @RegisterExtension
    final Plant plant = new Plant();

    private final LocalDate day = LocalDate.now(ZoneOffset.UTC).minusDays(2);
    private Agent agent;
    private Client client;

    @BeforeEach
    void start() throws IOException {
        plant.cable("meter", Sites.computer());
        agent = Sites.start(plant, Sites.LOOPBACK + "lines:\n" + Sites.INLET);
        client = Client.of(agent);
        client.awaitState("inlet", "online");
    }

    @Test
    void aPeriodStandsOnceAsItWasCollectedLastAndAFaultIsNoNumber() {
        Sites.collect(agent, "hourly", day.atTime(2, 0), Value.of(1.5));
        Sites.collect(agent, "hourly", day.atTime(1, 0), Value.fault(Quality.SENSOR_FAULT));
        Sites.collect(agent, "daily", day.atTime(10, 0), Value.of(99));
        Sites.collect(agent, "hourly", day.plusDays(1).atTime(0, 0), Value.of(99));
        Sites.collect(agent, "hourly", day.atTime(2, 0), Value.of(2.25));

        JsonNode records =
                client.await(ARCHIVE + "?to=" + day, all -> all.toString().contains("2.25"));
        Client.Answer file = client.get(ARCHIVE + ".csv?dialect=semicolon&from=" + day + "&to=" + day);

        assertThat(records.findValuesAsText("period")).containsExactly(day + "T01:00", day + "T02:00");
        assertThat(records.at("/0/values/pipe1_volume_standard").isNull()).isTrue();
        assertThat(file.header("Content-Disposition")).contains("inlet-hourly.csv");
        assertThat(file.body().lines())
                .containsExactly(
                        "\uFEFFdevice;kind;period;pipe1_volume_standard (m³);quality",
                        "inlet;hourly;" + day + " 01:00;;pipe1_volume_standard=sensor_fault",
                        "inlet;hourly;" + day + " 02:00;2,25;");
    }

    @Test
    void aRangeThatIsReadFromTheInstrumentCanBeDownloaded() {
        client.command(
                "inlet",
                "{\"action\":\"read_archive\",\"args\":{\"kind\":\"hourly\",\"from\":\"%s\",\"to\":\"%s\"}}"
                        .formatted(day, day));

        JsonNode records = client.await(ARCHIVE, all -> all.size() == 24);

        assertThat(records.at("/23/period").asText()).isEqualTo(day + "T23:00");
        assertThat(records.findValues("pipe1_volume_standard")).hasSize(24).allMatch(JsonNode::isNumber);
    }

    @Test
    void aLongRangeComesWhole() {
        LocalDateTime last = day.atTime(23, 0);
        for (int hour = 0; hour <= MANY; hour++) {
            LocalDateTime period = last.plusHours(hour);
            Sites.collect(agent, "hourly", period, Value.of(hour));
            // All at once would be more than the store lets wait for a slow disk.
            if (hour == MANY / 2) {
                client.await(ARCHIVE + "?from=" + period.toLocalDate(), stored -> !stored.isEmpty());
            }
        }

        client.await(
                ARCHIVE + "?from=" + last.plusHours(MANY).toLocalDate(),
                stored -> stored.toString().contains(":" + MANY + "}"));
        JsonNode records = client.get(ARCHIVE + "?from=" + day.plusDays(1)).json();

        assertThat(records.findValues("pipe1_volume_standard").stream()
                        .map(JsonNode::asInt)
                        .toList())
                .isEqualTo(IntStream.rangeClosed(1, MANY).boxed().toList());
    }

    @Test
    void anEmptyRangeIsEmptyAndAWrongOneIsRefused() {
        assertThat(client.get(ARCHIVE).body()).isEqualTo("[]");
        assertThat(client.get(ARCHIVE + "?kind=weekly").refusal()).contains("400", "one of hourly, daily, totals");
        assertThat(client.get(ARCHIVE + "?from=31.02.2026").refusal()).contains("400", "from must be a date");
        assertThat(client.get(ARCHIVE + "?from=2026-02-02&to=1.2.2026").refusal())
                .contains("400", "is after");
        assertThat(client.get(ARCHIVE + "?point=pipe1_c02").refusal()).contains("404", "did you mean 'pipe1_co2'?");
    }
}
