package dev.meterwire.mqtt.json;

import dev.meterwire.event.Ids;
import dev.meterwire.mqtt.Format;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import io.vertx.core.Future;
import java.util.Set;
import java.util.stream.Stream;

/** The format {@code json}. */
public final class JsonFormat implements Format {
    private static final String DEFAULT_PREFIX = "meterwire";

    @Override
    public String name() {
        return "json";
    }

    @Override
    public Set<String> options() {
        return Set.of("prefix");
    }

    @Override
    public Setup configure(Section broker, String agent) {
        String root = broker.find("prefix").map(JsonFormat::prefix).orElse(DEFAULT_PREFIX) + "/" + agent + "/";
        return (session, bridge) -> Future.succeededFuture(new JsonHandler(root, session, bridge));
    }

    private static String prefix(Node node) {
        String prefix = node.text().replaceFirst("/$", "");
        if (prefix.length() > 200 || !Stream.of(prefix.split("/", -1)).allMatch(Ids::isSafe)) {
            throw node.expected("topic levels of " + Ids.RULE + ", with / between them");
        }
        return prefix;
    }
}
