package dev.meterwire.shipping;

import static dev.meterwire.shipping.Shell.PROJECT;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.JacksonAnnotationIntrospector;
import dev.meterwire.testing.Peer;
import dev.meterwire.testing.Program;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.openshift.api.model.monitoring.v1.ServiceMonitor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.yaml.snakeyaml.Yaml;

/** What real Helm makes of helm/meterwire, read into Kubernetes' own types. */
record Chart(List<HasMetadata> objects) {
    static final Path FOLDER = PROJECT.resolve("helm/meterwire");
    private static final Path HELM = PROJECT.resolve("target/tools/helm/bin/helm");
    private static final Map<String, Class<? extends HasMetadata>> KINDS = Map.of(
            "v1/ConfigMap", ConfigMap.class,
            "v1/Secret", Secret.class,
            "v1/Service", Service.class,
            "apps/v1/StatefulSet", StatefulSet.class,
            "networking.k8s.io/v1/NetworkPolicy", NetworkPolicy.class,
            "monitoring.coreos.com/v1/ServiceMonitor", ServiceMonitor.class);

    /** The types would keep a field that they do not know; here it is an error. */
    private static final ObjectMapper STRICT = new ObjectMapper()
            .setAnnotationIntrospector(new JacksonAnnotationIntrospector() {
                @Override
                public Boolean hasAnySetter(Annotated member) {
                    return false;
                }
            });

    /** @param options as a shell would take them, in the chart's folder */
    static Program helm(Shell shell, String verb, String options) throws IOException {
        return shell.start("cd \"$2\"; exec \"$1\" " + verb + " . " + options, HELM, FOLDER);
    }

    static Chart render(Shell shell, String options) throws IOException {
        try (Program helm = helm(shell, "template site", options)) {
            assertThat(helm.exitStatus()).as(helm.err()).isZero();
            List<HasMetadata> objects = new ArrayList<>();
            new Yaml().loadAll(helm.out()).forEach(document -> objects.add(typed(Peer.JSON.valueToTree(document))));
            return new Chart(objects);
        }
    }

    static HasMetadata typed(JsonNode object) {
        return STRICT.convertValue(
                object,
                KINDS.get(object.path("apiVersion").asText() + "/"
                        + object.path("kind").asText()));
    }

    <T extends HasMetadata> List<T> all(Class<T> kind) {
        return objects.stream().filter(kind::isInstance).map(kind::cast).toList();
    }

    <T extends HasMetadata> T of(String gateway, Class<T> kind) {
        return all(kind).stream()
                .filter(object -> object.getMetadata().getName().equals("site-meterwire-" + gateway))
                .findFirst()
                .orElseThrow();
    }
}
