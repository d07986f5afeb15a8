package dev.meterwire.web;

import static dev.meterwire.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.testing.Plant;
import java.io.IOException;
import java.time.LocalDate;
import java.time.ZoneOffset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ReportApiTest {
    private static final String REPORT = "/api/devices/inlet/report";

    @RegisterExtension
    final Plant plant = new Plant();

    @Test
    void whatTheStoreLacksIsReadFromTheInstrumentButNotForTheReadToken() throws IOException {
        plant.cable("meter", Sites.computer());
        String http = Sites.WITH_TOKEN.replace("}", ", read_token: for-the-wall-display}");
        Client stranger = Client.of(Sites.start(plant, http + Sites.ARGON + Sites.INLET));
        Client owner = stranger.with("Authorization", "Bearer " + Sites.TOKEN);
        Client display = stranger.with("Authorization", "Bearer for-the-wall-display");
        LocalDate day = LocalDate.now(ZoneOffset.UTC).minusDays(3);
        String ofTheDay = REPORT + "?format=csv&lang=en&day=" + day;
        owner.awaitState("inlet", "online");

        assertThat(display.get(ofTheDay).refusal()).contains("502", "may only read what is stored");
        Client.Answer report = owner.get(ofTheDay);

        assertThat(report.header("Meterwire-Complete")).isEqualTo("true");
        assertThat(report.header("Content-Disposition")).contains("inlet-" + day + ".csv");
        assertThat(report.body()).contains("inlet", "Total");
        eventually()
                .until(() -> display.get(ofTheDay).header("Meterwire-Complete").equals("true"));
        assertThat(owner.get(REPORT).refusal()).contains("400", "give either month");
        assertThat(owner.get(REPORT + "?month=2026-13").refusal()).contains("400", "2026-13");
        assertThat(owner.get("/api/devices/argon/report?month=2026-11").refusal())
                .contains("400", "has no report");
    }
}
