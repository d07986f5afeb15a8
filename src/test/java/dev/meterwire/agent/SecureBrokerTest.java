package dev.meterwire.agent;

import static dev.meterwire.testing.Plant.ROOT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.testing.Certificates;
import dev.meterwire.testing.Counter;
import dev.meterwire.testing.Mosquitto;
import dev.meterwire.testing.Plant;
import dev.meterwire.testing.Ports;
import dev.meterwire.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** TLS and passwords against Mosquitto: each thing that can be wrong logs its own cause. */
@Tag("interop")
class SecureBrokerTest {
    private static final String PASSWORD = "0042 hunter";
    private static final String CA = "tls: {ca_file: ca.pem}";

    @RegisterExtension
    final Plant plant = new Plant();

    private final Map<String, Integer> listeners = new HashMap<>();

    @BeforeEach
    void mosquittoListensInSeveralWays() throws Exception {
        Path folder = plant.folder();
        Certificates certificates = new Certificates(folder);
        certificates.issue("good", "localhost", 1);
        certificates.issue("expired", "localhost", -1);
        certificates.issue("misnamed", "elsewhere.example", 1);
        certificates.issue("gateway", "gateway", 1);
        Files.writeString(folder.resolve("secret"), "\uFEFF" + PASSWORD + "\r\n");
        assertThat(Program.start(folder, "mosquitto_passwd", "-b", "-c", "users", "edge", PASSWORD)
                        .exitStatus())
                .isZero();
        String settings = listener("good", "good", "allow_anonymous true")
                + listener("expired", "expired", "allow_anonymous true")
                + listener("misnamed", "misnamed", "allow_anonymous true")
                + listener("password", "good", "password_file users")
                + listener("mutual", "good", "cafile ca.pem\nrequire_certificate true\nuse_identity_as_username true");
        Mosquitto mosquitto = plant.own(new Mosquitto(folder, settings));
        listeners.put("plain", mosquitto.port());
        plant.join(mosquitto.port());
        plant.cable("oil", new Counter(1));
    }

    private String listener(String name, String certificate, String more) throws IOException {
        listeners.put(name, Ports.free());
        return "listener %d 127.0.0.1\ncertfile %s.pem\nkeyfile %2$s.key\n%s\n"
                .formatted(listeners.get(name), certificate, more);
    }

    private void start(String scheme, String listener, String keys) throws IOException {
        plant.start(
                "brokers: [{url: '%s://localhost:%d', max_backoff: 100ms, %s}]\nlines: [{id: oil, port: '${DIR}/oil', devices: [%s]}]"
                        .formatted(scheme, listeners.get(listener), keys, Counter.DEVICE.formatted("oil", 1)));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "good     | " + CA,
                "misnamed | tls: {ca_file: ca.pem, verify_hostname: false}",
                "password | username: edge, password_file: secret, " + CA,
                "mutual   | tls: {ca_file: ca.pem, cert_file: gateway.pem, key_file: gateway.key}",
            })
    void itConnects(String listener, String keys) throws IOException {
        start("mqtts", listener, keys);

        assertThat(plant.peer()
                        .awaitLast(ROOT + "oil/telemetry", any -> true)
                        .path("seq")
                        .asInt())
                .isPositive();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "mqtts | good     | tls: {}  | its certificate is not from a trusted authority",
                "mqtts | expired  | " + CA + " | its certificate has expired",
                "mqtts | misnamed | " + CA + " | its certificate is not for the name localhost",
                "mqtts | password | username: edge, password: hunter2, " + CA
                        + " | it refuses the user name or password",
                "mqtts | password | " + CA + " | it refuses anonymous clients",
                "mqtts | mutual   | " + CA + " | client certificate",
                "mqtts | plain    | " + CA + " | mqtt://",
                "mqtt  | good     | commands: true | mqtts://",
            })
    void itSaysWhyItCannot(String scheme, String listener, String keys, String cause) throws IOException {
        start(scheme, listener, keys);

        plant.logs().awaitLine(cause);
        assertThat(plant.logs().lines()).noneMatch(line -> line.contains("hunter") || line.contains("connected to"));
    }
}
