package dev.meterwire.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.agent.Agent;
import dev.meterwire.config.Config;
import dev.meterwire.testing.Certificates;
import dev.meterwire.testing.Plant;
import dev.meterwire.testing.Ports;
import dev.meterwire.testing.Program;
import dev.meterwire.yaml.ConfigException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The section {@code http}: its mistakes, TLS, reloading, its absence, and the demo's. */
class ListenerTest {
    private static final String TLS = "http: {listen: '127.0.0.1:0', tls: {cert_file: %s.pem, key_file: %s.key}}\n";

    @RegisterExtension
    final Plant plant = new Plant();

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "{listen: '0.0.0.0:8080'}          | set 'token' or 'token_file'",
                "{listen: 'a b'}                   | expected host:port",
                "{listen: 99999}                   | expected host:port",
                "{token: ''}                       | the token is empty",
                "{token: 'hush hush'}              | without spaces",
                "{token: hush, read_token: hush}   | is the same as 'token'",
                "{read_token: 'hush hush'}         | a read_token is up to",
                "{tokn: hush}                      | did you mean 'token'?",
                "{tls: {}}                         | 'cert_file' is missing",
                "{tls: {cert_file: site.yaml}}     | holds no PEM certificate",
            })
    void aMistakeIsNamed(String http, String cause) {
        assertThatThrownBy(() -> read("http: " + http + "\n" + Sites.ARGON))
                .isInstanceOf(ConfigException.class)
                .hasMessageContaining(cause)
                .message()
                .doesNotContain("hush");
    }

    @Test
    void itIsOnLoopbackUnlessToldAndWarnsOfAWeakSetup() throws IOException {
        assertThat(read("http:\n" + Sites.ARGON).http().listen()).hasToString("127.0.0.1:8080");
        assertThat(read("http: {listen: 9000}\n" + Sites.ARGON).http().listen()).hasToString("127.0.0.1:9000");
        assertThat(read("http: {listen: '0.0.0.0:80', token: short}\n" + Sites.ARGON)
                        .warnings()
                        .toString())
                .contains("can be guessed", "in the clear");
    }

    @Test
    void itSpeaksTlsWithTheCertificatesOwnKeyOnly() throws Exception {
        Certificates certificates = new Certificates(plant.folder());
        certificates.issue("one", "127.0.0.1", 1);
        certificates.issue("two", "127.0.0.1", 1);
        SSLContext tls = certificates.trust();

        String url = Sites.start(plant, TLS.formatted("one", "one") + Sites.ARGON)
                .console()
                .orElseThrow();

        assertThat(url).startsWith("https://");
        assertThat(new Client(url, HttpClient.newBuilder().sslContext(tls).build(), List.of())
                        .get("/api/devices")
                        .body())
                .contains("argon");
        assertThatThrownBy(() -> read(TLS.formatted("one", "two") + Sites.ARGON))
                .hasMessageContaining("the key does not belong");
    }

    @Test
    void aReloadRestartsItOnlyIfItChanged() throws IOException {
        Agent agent = Sites.start(plant, Sites.LOOPBACK + Sites.ARGON);
        Optional<String> first = agent.console();

        agent.reload(read(Sites.LOOPBACK + Sites.ARGON.replace("100ms", "1s")));
        assertThat(agent.console()).isEqualTo(first);

        agent.reload(read(Sites.WITH_TOKEN + Sites.ARGON));
        assertThat(Client.of(agent).get("/api/devices").status()).isEqualTo(401);

        int port = URI.create(agent.console().orElseThrow()).getPort();
        agent.reload(read(Sites.ARGON));
        assertThat(agent.console()).isEmpty();
        assertThat(Ports.isListening(port)).isFalse();
        assertThat(agent.bus().isTraced()).isFalse();
    }

    @Test
    void aBusyPortRefusesTheReloadWhole() throws IOException {
        Agent agent = Sites.start(plant, Sites.LOOPBACK + Sites.ARGON);
        int busy = plant.own(new ServerSocket(0, 1, InetAddress.getLoopbackAddress()))
                .getLocalPort();
        Config next = read("http: {listen: " + busy + "}\n" + Sites.ARGON.replace("argon", "neon"));

        assertThatThrownBy(() -> agent.reload(next))
                .isInstanceOf(ConfigException.class)
                .hasMessageContaining("cannot listen on 127.0.0.1:" + busy);

        assertThat(Client.of(agent).get("/api/devices").json().findValuesAsText("device"))
                .containsExactly("argon");
    }

    @Test
    void withoutItTheServerAndItsLibrariesAreNotLoaded() throws IOException {
        plant.cable("gas", Sites.controller());
        Program agent = plant.launch(Sites.silentBroker(plant, "main") + Sites.ARGON, "-verbose:class");
        agent.awaitErr("device argon: online");

        assertThat(agent.stop()).isZero();

        assertThat(agent.out()).contains("dev.meterwire.agent.Agent ");
        assertThat(
                        agent.out()
                                .lines()
                                .filter(
                                        line -> line.matches(
                                                ".* (dev\\.meterwire\\.web(?!\\.HttpConfig)|io\\.vertx\\.ext\\.web|io\\.micrometer)\\..*")))
                .isEmpty();
    }

    @Test
    void theDemoTakesAFreePortAndItsSuggestedCommandWorks() throws IOException {
        String busy = Integer.toString(plant.own(new ServerSocket(0, 1, InetAddress.getLoopbackAddress()))
                .getLocalPort());
        Program demo = plant.own(Program.meterwire(plant.folder(), "demo", "--mqtt-port", "0", "--http-port", busy));
        Client client = Client.of(demo.awaitOut("Open the console: +(\\S+)\\s"));
        client.awaitState("argon", "online");

        Client.Answer answer =
                client.post(demo.awaitOut("curl http://[^/]+(\\S+) "), demo.awaitOut("curl .* -d '(.*)'"));

        assertThat(answer.json().path("status").asText()).isEqualTo("applied");
        assertThat(demo.stop()).isZero();
    }

    private Config read(String yaml) throws IOException {
        return Config.read(plant.write(Sites.silentBroker(plant, "main") + yaml));
    }
}
