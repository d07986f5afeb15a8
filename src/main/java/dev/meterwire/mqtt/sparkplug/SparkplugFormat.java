package dev.meterwire.mqtt.sparkplug;

import dev.meterwire.mqtt.Format;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import io.vertx.core.Future;
import java.util.Set;
import java.util.regex.Pattern;

/** The format {@code sparkplug}. This class names no payload class, so that they load only when a broker needs them. */
public final class SparkplugFormat implements Format {
    private static final String DEFAULT_GROUP = "meterwire";

    /** Wider than our own ids, since these names are the host's, and often have spaces. */
    private static final Pattern LEVEL = Pattern.compile("[^/+#\\p{C}]{1,128}");

    @Override
    public String name() {
        return "sparkplug";
    }

    @Override
    public Set<String> options() {
        return Set.of("group", "primary_host", "aliases");
    }

    @Override
    public Setup configure(Section broker, String agent) {
        Topics topics =
                new Topics(broker.find("group").map(SparkplugFormat::group).orElse(DEFAULT_GROUP), agent);
        boolean aliases = broker.find("aliases").map(Node::flag).orElse(true);
        PrimaryHost host = broker.find("primary_host")
                .map(node -> new PrimaryHost(level(node)))
                .orElse(null);
        return (session, bridge) ->
                Future.succeededFuture(new SparkplugHandler(topics, aliases, host, session, bridge));
    }

    private static String group(Node node) {
        if (node.text().equals("STATE")) {
            throw node.error("hosts announce themselves under STATE; choose another group");
        }
        return level(node);
    }

    private static String level(Node node) {
        if (!LEVEL.matcher(node.text()).matches()) {
            throw node.expected("a name of up to 128 characters, without '/', '+' or '#'");
        }
        return node.text();
    }
}
