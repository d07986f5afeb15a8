package dev.meterwire.shipping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.meterwire.cli.Main;
import dev.meterwire.testing.Peer;
import dev.meterwire.testing.Plant;
import dev.meterwire.testing.Program;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.Probe;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.openshift.api.model.monitoring.v1.ServiceMonitor;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.yaml.snakeyaml.Yaml;

/** helm/meterwire, with real Helm and no cluster. */
@Tag("interop")
class HelmTest {
    private static final String FLEET = "-f examples/fleet.yaml ";

    @RegisterExtension
    final Plant plant = new Plant();

    private Shell shell;

    @BeforeEach
    void openShell() {
        shell = new Shell(plant.folder());
    }

    static List<String> examples() throws IOException {
        try (Stream<Path> files = Files.list(Chart.FOLDER.resolve("examples"))) {
            return files.map(file -> "-f examples/" + file.getFileName())
                    .sorted()
                    .toList();
        }
    }

    @ParameterizedTest
    @MethodSource("examples")
    void anExampleLintsAndTheAgentAcceptsItsConfigurations(String values) throws IOException {
        assertLints(values);
        Chart chart = Chart.render(shell, values);

        assertThat(chart.all(ConfigMap.class)).isNotEmpty().hasSameSizeAs(chart.all(StatefulSet.class));
        for (ConfigMap files : chart.all(ConfigMap.class)) {
            String gateway = files.getMetadata().getLabels().get("meterwire/gateway");
            Program check = meterwire(
                    container(chart, gateway),
                    List.of(
                            "check",
                            "-c",
                            mount(files, container(chart, gateway)).toString()));
            assertThat(check.exitStatus()).as(check.err()).isZero();
            assertThat(check.out()).contains("Agent " + gateway + ", with its store in /var/lib/meterwire");
        }
    }

    @Test
    void withDefaultValuesItRunsTheDemoAndItsProbesPass() throws IOException, InterruptedException {
        assertLints("");
        Chart chart = Chart.render(shell, "");
        Container demo = container(chart, "demo");
        assertThat(demo.getImage())
                .isEqualTo("meterwire:"
                        + Files.readString(Path.of("target/classes/dev/meterwire/cli/version.txt"))
                                .strip());
        assertThat(chart.all(Secret.class))
                .singleElement()
                .extracting(secret -> secret.getMetadata().getName())
                .isEqualTo(demo.getEnv().get(0).getValueFrom().getSecretKeyRef().getName());

        // A pod has a network of its own; here it gets loopback and free ports.
        List<String> arguments = new ArrayList<>(demo.getArgs());
        arguments.set(arguments.indexOf("0.0.0.0"), "127.0.0.1");
        arguments.set(
                arguments.indexOf(demo.getPorts().get(0).getContainerPort().toString()), "0");
        arguments.addAll(List.of("--mqtt-port", "0"));
        String console = meterwire(demo, arguments).awaitOut("(http://127.0.0.1:\\d+)");

        for (Probe probe : List.of(demo.getStartupProbe(), demo.getLivenessProbe(), demo.getReadinessProbe())) {
            HttpRequest request = HttpRequest.newBuilder(
                            URI.create(console + probe.getHttpGet().getPath()))
                    .build();
            assertThat(HttpClient.newHttpClient()
                            .send(request, HttpResponse.BodyHandlers.discarding())
                            .statusCode())
                    .isEqualTo(200);
        }
    }

    @Test
    void aGatewayIsOnePodOnItsNodeWithItsDeviceAndNoPrivilege() throws IOException {
        Chart chart = Chart.render(shell, FLEET);
        StatefulSet south = chart.of("south", StatefulSet.class);
        PodSpec pod = south.getSpec().getTemplate().getSpec();
        Container agent = container(chart, "south");

        assertThat(south.getSpec().getReplicas()).isOne();
        assertThat(south.getSpec().getVolumeClaimTemplates()).hasSize(1);
        assertThat(pod.getNodeSelector()).containsEntry("kubernetes.io/hostname", "edge-south");
        assertThat(pod.getVolumes()).allMatch(volume -> volume.getHostPath() == null);
        assertThat(agent.getResources().getLimits())
                .containsEntry("squat.ai/rs485", new Quantity("1"))
                .containsKey("memory");
        assertThat(agent.getSecurityContext().getPrivileged()).isNull();
        assertThat(agent.getSecurityContext().getReadOnlyRootFilesystem()).isTrue();
        assertThat(configuration(chart, "south")).contains("/dev/ttyAMA0", "argon", "inlet");
        assertThat(configuration(chart, "north"))
                .contains("/dev/ttyUSB0", "argon")
                .doesNotContain("inlet");

        assertThat(chart.all(Secret.class)).isEmpty();
        assertThat(south.getSpec().getTemplate().getMetadata().getLabels())
                .containsAllEntriesOf(chart.all(Service.class).get(0).getSpec().getSelector())
                .containsAllEntriesOf(chart.all(NetworkPolicy.class)
                        .get(0)
                        .getSpec()
                        .getPodSelector()
                        .getMatchLabels());
        assertThat(chart.all(ServiceMonitor.class)
                        .get(0)
                        .getSpec()
                        .getEndpoints()
                        .get(0)
                        .getAuthorization()
                        .getCredentials()
                        .getName())
                .isEqualTo("meterwire-console");
    }

    @Test
    void aGatewayCanTurnOffWhatTheDefaultsTurnOn() throws IOException {
        Chart chart = Chart.render(shell, FLEET + """
                --set-json 'defaults.serial={"privileged":true,"resources":null},gateways.north.serial={"privileged":false,"resources":{"a.b/c":1}}' \
                --set defaults.brokers.main.commands=true,gateways.north.brokers.main.commands=false""");

        assertThat(container(chart, "north").getSecurityContext().getPrivileged())
                .isNull();
        assertThat(configuration(chart, "north")).contains("commands: false", "port: /dev/ttyUSB0");
        assertThat(container(chart, "south").getSecurityContext().getPrivileged())
                .isTrue();
        assertThat(configuration(chart, "south")).contains("commands: true", "port: /host/dev/ttyAMA0");
    }

    @Test
    void aChangeRestartsOnlyTheGatewayThatItConcerns() throws IOException {
        Chart before = Chart.render(shell, FLEET);
        Chart after = Chart.render(shell, FLEET + "--set gateways.south.lines.gas.baud=9600");

        assertThat(after.of("north", StatefulSet.class)).isEqualTo(before.of("north", StatefulSet.class));
        assertThat(after.of("south", StatefulSet.class).getSpec().getTemplate())
                .isNotEqualTo(before.of("south", StatefulSet.class).getSpec().getTemplate());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            gateways.north.nodes=a                                         | 'nodes' not allowed
            gateways.North.node=a                                          | North
            gateways.north.replicas=2                                      | 'replicas' not allowed
            defaults.lines.gas.devices[0].writeable=true                   | 'writeable' not allowed
            defaults.lines.gas.devices[0].poll=200                         | /poll
            defaults.brokers.main.password=plain                           | /password
            defaults.brokers.main.url=mqtt://edge:plain@broker             | /url
            defaults.brokers.main.format=thingsboard                       | is an access token
            defaults.secretEnv=null                                        | not in its secretEnv
            gateways.north.node=                                           | needs a node
            defaults.serial.resources=null                                 | needs serial.resources
            gateways.north.serial.privileged=true                          | not both
            gateways.west.node=edge-north                                  | both use /dev/ttyUSB0 on edge-north
            gateways.north.lines.gas.port=tcp://192.0.2.10:4001            | both use tcp://192.0.2.10:4001
            gateways.north.lines.more.baud=9600                            | needs a port and devices
            """)
    void aMistakeIsRefused(String mistake, String complaint) throws IOException {
        Program helm = plant.own(Chart.helm(shell, "template site", FLEET + "--set '" + mistake + "'"));

        assertThat(helm.exitStatus()).isOne();
        assertThat(helm.err()).contains(complaint);
    }

    @Test
    void modemsReachTheirGatewayThroughAServiceAndThePolicy() throws IOException {
        Chart chart = Chart.render(shell, "-f examples/modems.yaml --set defaults.listen.hostPort=true");
        Service service = chart.of("stations-listen", Service.class);

        assertThat(container(chart, "stations").getPorts())
                .extracting(port -> port.getName() + " " + port.getContainerPort() + " " + port.getHostPort())
                .containsExactly("http 8080 null", "listen-4001 4001 4001");
        assertThat(service.getSpec().getType()).isEqualTo("LoadBalancer");
        assertThat(service.getSpec().getSelector()).containsEntry("meterwire/gateway", "stations");
        assertThat(service.getSpec().getPorts())
                .extracting(port -> port.getTargetPort().getStrVal())
                .containsExactly("listen-4001");
        assertThat(chart.of("stations-listen", NetworkPolicy.class)
                        .getSpec()
                        .getIngress()
                        .get(0)
                        .getPorts())
                .extracting(port -> port.getPort().getStrVal())
                .containsExactly("listen-4001");
    }

    @Test
    void prometheusGetsTheTokenThatCannotCommand() throws IOException {
        Chart chart = Chart.render(shell, FLEET + "--set httpReadToken.name=wall,httpReadToken.key=token");

        assertThat(configuration(chart, "north")).contains("read_token: ${METERWIRE_HTTP_READ_TOKEN}");
        assertThat(container(chart, "north").getEnv())
                .anyMatch(variable -> variable.getName().equals("METERWIRE_HTTP_READ_TOKEN"));
        assertThat(chart.all(ServiceMonitor.class)
                        .get(0)
                        .getSpec()
                        .getEndpoints()
                        .get(0)
                        .getAuthorization()
                        .getCredentials()
                        .getName())
                .isEqualTo("wall");
    }

    @Test
    void theTypesRefuseAFieldThatKubernetesDoesNotHave() {
        JsonNode wrong = Peer.JSON.valueToTree(new Yaml()
                .load("{apiVersion: apps/v1, kind: StatefulSet, spec: {template: {spec: {nodeSelectors: {}}}}}"));

        assertThatThrownBy(() -> Chart.typed(wrong)).hasMessageContaining("nodeSelectors");
    }

    private void assertLints(String values) throws IOException {
        Program lint = plant.own(Chart.helm(shell, "lint --strict", values));
        assertThat(lint.exitStatus()).as(lint.out()).isZero();
    }

    /** Lays out a pod's configuration and its mounted Secrets in the plant's folder. */
    private Path mount(ConfigMap files, Container container) throws IOException {
        for (var volume : container.getVolumeMounts()) {
            if (volume.getName().startsWith("secret")) {
                Path folder = Files.createDirectories(Path.of(plant.folder() + volume.getMountPath()));
                Files.writeString(folder.resolve("password"), "from a Secret");
            }
        }
        for (Map.Entry<String, String> file : files.getData().entrySet()) {
            Files.writeString(
                    plant.folder().resolve(file.getKey()),
                    file.getValue().replace("/run/secrets", plant.folder() + "/run/secrets"));
        }
        return plant.folder().resolve("meterwire.yaml");
    }

    /** With no variables but those that the container is given. */
    private Program meterwire(Container container, List<String> arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of("env", "-i"));
        container.getEnv().forEach(variable -> command.add(variable.getName() + "=a-value-from-a-Secret"));
        command.addAll(List.of(
                System.getProperty("java.home") + "/bin/java", "@" + Shell.PROJECT.resolve("src/dist/jvm.options")));
        command.addAll(List.of(
                "-Djava.io.tmpdir=" + plant.folder(),
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName()));
        command.addAll(arguments);
        return plant.own(new Program(plant.folder(), Map.of(), command));
    }

    private static Container container(Chart chart, String gateway) {
        return chart.of(gateway, StatefulSet.class)
                .getSpec()
                .getTemplate()
                .getSpec()
                .getContainers()
                .get(0);
    }

    private static String configuration(Chart chart, String gateway) {
        return chart.of(gateway, ConfigMap.class).getData().get("meterwire.yaml");
    }
}
