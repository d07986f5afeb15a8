package dev.meterwire.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.testing.Cable;
import dev.meterwire.testing.Eventually;
import dev.meterwire.testing.Plant;
import java.io.IOException;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class AccessControlTest {
    private static final String OPEN = "{\"set\":{\"gate\":\"open\"}}";

    @RegisterExtension
    final Plant plant = new Plant();

    private Cable cable;

    @BeforeEach
    void plugIn() throws IOException {
        cable = plant.cable("gas", Sites.controller());
    }

    @Test
    void withoutTheTokenOnlyTheProbesAndTheSignInPageAnswer() throws IOException {
        Client stranger = Client.of(Sites.start(plant, Sites.WITH_TOKEN + Sites.ARGON));
        Client owner = stranger.with("Authorization", "Bearer " + Sites.TOKEN);
        owner.awaitState("argon", "online");

        assertThat(List.of("/healthz", "/readyz", "/", "/console/main.js"))
                .allMatch(path -> stranger.get(path).status() == 200);
        assertThat(List.of("/metrics", "/api/devices", "/api/audit", "/console/../api/site", "//api/site", "/nothing"))
                .allMatch(path -> stranger.get(path).status() == 401);
        assertThat(stranger.command("argon", OPEN).header("WWW-Authenticate")).isEqualTo("Bearer");
        assertThat(stranger.with("Authorization", "Bearer " + Sites.TOKEN + "x")
                        .command("argon", OPEN)
                        .refusal())
                .isEqualTo("401 the token is wrong");
        assertThat(cable.writes()).isEmpty();
        assertThat(stranger.raw(
                        "GET /metrics HTTP/1.1", "Host: gateway.example", "Authorization: bearer " + Sites.TOKEN))
                .contains(" 200 ");
        assertThat(plant.logs().lines())
                .anyMatch(line -> line.contains("a wrong token came from"))
                .noneMatch(line -> line.contains(Sites.TOKEN));
    }

    @Test
    void theReadTokenReadsAndCannotCommand() throws IOException {
        String http = Sites.WITH_TOKEN.replace("}", ", read_token: for-the-wall-display}");
        Client stranger = Client.of(Sites.start(plant, http + Sites.ARGON));
        Client display = stranger.with("Authorization", "Bearer for-the-wall-display");
        Client owner = stranger.with("Authorization", "Bearer " + Sites.TOKEN);
        display.awaitState("argon", "online");

        assertThat(display.get("/metrics").status()).isEqualTo(200);
        assertThat(display.get("/api/status").json().path("read_only").asBoolean())
                .isTrue();
        assertThat(owner.get("/api/status").json().path("read_only").asBoolean())
                .isFalse();
        assertThat(display.command("argon", OPEN).refusal())
                .isEqualTo("403 this is the read_token, which cannot command");
        assertThat(cable.writes()).isEmpty();
    }

    @Test
    void aReadTokenAloneLetsNobodyCommand() throws IOException {
        Client stranger = Client.of(Sites.start(plant, Sites.WITH_TOKEN.replace("token", "read_token") + Sites.ARGON));

        assertThat(stranger.command("argon", OPEN).status()).isEqualTo(401);
        assertThat(stranger.with("Authorization", "Bearer " + Sites.TOKEN)
                        .command("argon", OPEN)
                        .status())
                .isEqualTo(403);
    }

    @Test
    void theRightTokenGetsInWhileWrongOnesHoldEveryConnection() throws IOException {
        Client stranger = Client.of(Sites.start(plant, Sites.WITH_TOKEN + Sites.ARGON));
        for (int guess = 0; guess < Connections.MOST; guess++) {
            send(
                    plant.own(stranger.connect()),
                    "GET /metrics HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer wrong\r\n\r\n");
        }

        assertThat(stranger.with("Authorization", "Bearer " + Sites.TOKEN)
                        .get("/api/status")
                        .status())
                .isEqualTo(200);
    }

    @Test
    void anotherSitesPageCanNeitherReadNorCommand() throws IOException {
        Client client = Client.of(Sites.start(plant, Sites.LOOPBACK + Sites.ARGON));
        client.awaitState("argon", "online");

        for (String origin :
                List.of("https://other.example", "null", "http://127.0.0.1:1", client.url() + ".other.example")) {
            assertThat(client.with("Origin", origin).command("argon", OPEN).refusal())
                    .contains("403", "another site");
        }
        assertThat(client.with("Sec-Fetch-Site", "same-site")
                        .get("/api/devices")
                        .status())
                .isEqualTo(403);
        assertThat(client.raw("GET /api/devices HTTP/1.1", "Host: other.example"))
                .contains(" 403 ")
                .doesNotContain("argon");
        assertThat(cable.writes()).isEmpty();

        assertThat(client.raw("GET /readyz HTTP/1.1", "Host: pod.example")).contains(" 200 ");
        assertThat(client.raw("GET /api/devices HTTP/1.1", "Host: [::1]:8080")).contains(" 200 ");
        assertThat(client.with("Origin", client.url()).command("argon", OPEN).status())
                .isEqualTo(200);
        assertThat(client.get("/").header("Content-Security-Policy"))
                .contains("default-src 'none'", "frame-ancestors 'none'")
                .doesNotContain("unsafe");
    }

    @Test
    void onlyTheConsolesOwnFilesAreServed() throws IOException {
        Client client = Client.of(Sites.start(plant, Sites.LOOPBACK + Sites.ARGON));

        Client.Answer chart = client.get("/console/lib/uplot.js");

        assertThat(chart.header("Content-Type")).startsWith("text/javascript");
        assertThat(client.with("If-None-Match", chart.header("ETag"))
                        .get("/console/lib/uplot.js")
                        .status())
                .isEqualTo(304);
        assertThat(List.of(
                        "/console/none.js",
                        "/console/../AccessControl.class",
                        "/console/%2e%2e/%2e%2e/cli/demo.yaml",
                        "/console/"))
                .allMatch(path -> client.get(path).status() == 404);
    }

    @Test
    void aFloodOfReadsIsRefusedAndAGateStillCloses() throws IOException {
        Client client = Client.of(Sites.start(plant, Sites.LOOPBACK + Sites.ARGON));
        client.awaitState("argon", "online");
        String read = "GET /api/x HTTP/1.1\r\nHost: localhost";

        Eventually.eventually()
                .until(() -> client.raw((read + "\r\n\r\n").repeat(100) + read).contains(" 429 "));

        assertThat(client.command("argon", "{\"set\":{\"gate\":\"closed\"}}").status())
                .isEqualTo(200);
    }

    @Test
    void clientsThatAskAndNeverReadAreDroppedBeforeAnIdleOne() throws IOException {
        Client client = Client.of(Sites.start(plant, Sites.LOOPBACK + Sites.ARGON));
        Socket idle = plant.own(client.connect());
        String large = "GET /console/lib/uplot.js HTTP/1.1\r\nHost: localhost\r\n\r\n";
        List<Socket> stalled = new ArrayList<>();
        for (int i = 0; i < 24; i++) {
            stalled.add(plant.own(client.connect()));
        }

        Eventually.eventually().until(() -> stalled.stream().anyMatch(socket -> !send(socket, large)));

        send(idle, "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n");
        assertThat(new String(idle.getInputStream().readNBytes(12), UTF_8)).isEqualTo("HTTP/1.1 200");
        client.awaitState("argon", "online");
    }

    @Test
    void idleConnectionsMakeWayForANewOne() throws IOException {
        Client client = Client.of(Sites.start(plant, Sites.LOOPBACK + Sites.ARGON));
        Socket first = plant.own(client.connect());
        Socket second = plant.own(client.connect());
        for (int i = 2; i < Connections.MOST; i++) {
            plant.own(client.connect());
        }

        assertThat(client.get("/healthz").status()).isEqualTo(200);
        assertThat(first.getInputStream().read()).isEqualTo(-1);
        assertThat(send(second, "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n"))
                .isTrue();
        assertThat(second.getInputStream().read()).isEqualTo('H');
    }

    /** Says whether the connection took it. */
    private static boolean send(Socket socket, String text) {
        try {
            socket.getOutputStream().write(text.getBytes(UTF_8));
            return true;
        } catch (IOException closed) {
            return false;
        }
    }
}
