package dev.meterwire.web;

import static dev.meterwire.testing.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.meterwire.agent.Agent;
import dev.meterwire.testing.Eventually;
import dev.meterwire.testing.Peer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A program that uses the agent's HTTP API. */
record Client(String url, HttpClient http, List<String> headers) {
    record Answer(int status, String body, HttpResponse<String> response) {
        JsonNode json() {
            return Peer.json(body.getBytes(UTF_8));
        }

        String header(String name) {
            return response.headers().firstValue(name).orElse("");
        }

        /** Like "404 there is no such file". */
        String refusal() {
            return status + " " + json().path("error").asText();
        }
    }

    private static final HttpClient PLAIN = HttpClient.newHttpClient();

    static Client of(String url) {
        return new Client(url, PLAIN, List.of());
    }

    static Client of(Agent agent) {
        return of(agent.console().orElseThrow());
    }

    Client with(String header, String value) {
        return new Client(
                url,
                http,
                Stream.concat(headers.stream(), Stream.of(header, value)).toList());
    }

    Answer get(String path) {
        return send(HttpRequest.newBuilder(URI.create(url + path)));
    }

    Answer post(String path, String body) {
        return send(HttpRequest.newBuilder(URI.create(url + path)).POST(HttpRequest.BodyPublishers.ofString(body)));
    }

    Answer command(String device, String body) {
        return post("/api/devices/" + device + "/command", body);
    }

    /** Asks, within the agent's rate, until the answer passes the test. */
    JsonNode await(String path, Predicate<JsonNode> test) {
        return eventually()
                .pollInterval(Duration.ofMillis(50))
                .alias(path)
                .until(() -> get(path).json(), test);
    }

    void awaitState(String device, String state) {
        await("/api/devices/" + device, now -> now.path("state").asText().equals(state) && now.has("reading"));
    }

    /** For what no HTTP client would send. */
    Socket connect() throws IOException {
        Socket socket = new Socket();
        socket.setReceiveBufferSize(4096);
        socket.setSoTimeout((int) Eventually.PATIENCE.toMillis());
        socket.connect(new InetSocketAddress(
                InetAddress.getLoopbackAddress(), URI.create(url).getPort()));
        return socket;
    }

    /** Sends a request line and headers as they are, and returns the whole answer. */
    String raw(String... lines) throws IOException {
        try (Socket socket = connect()) {
            socket.getOutputStream()
                    .write((String.join("\r\n", lines) + "\r\nConnection: close\r\n\r\n").getBytes(UTF_8));
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }

    private Answer send(HttpRequest.Builder request) {
        if (!headers.isEmpty()) {
            request.headers(headers.toArray(String[]::new));
        }
        HttpResponse<String> response = http.sendAsync(
                        request.timeout(Eventually.PATIENCE).build(), HttpResponse.BodyHandlers.ofString())
                .join();
        return new Answer(response.statusCode(), response.body(), response);
    }
}
