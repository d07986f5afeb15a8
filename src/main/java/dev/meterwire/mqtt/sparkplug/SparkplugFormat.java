package dev.meterwire.mqtt.sparkplug;

import dev.meterwire.mqtt.BrokerOptions;
import dev.meterwire.mqtt.Format;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;

/** The format {@code sparkplug}. This class names no payload class, so that they load only when a broker needs them. */
public final class SparkplugFormat implements Format {

    /** Wider than our own ids, since these names are the host's, and often have spaces. */
    private static final Pattern LEVEL = Pattern.compile("[^/+#\\p{C}]{1,128}");

    private static final Key<String> GROUP = Key.of("group", ValueType.text(SparkplugFormat::group), "The group id.")
            .orElse("meterwire");
    private static final Key<String> PRIMARY_HOST = Key.of(
            "primary_host",
            ValueType.text(SparkplugFormat::level),
            "The id of the host to wait for. **Set it in production**: without it, data leaves the store whether a host listens or not.");
    private static final Key<Boolean> ALIASES = Key.of(
                    "aliases",
                    ValueType.flag(),
                    "`false` puts names in data messages, for consumers that do not keep births.")
            .orElse("true");

    @Override
    public String name() {
        return "sparkplug";
    }

    @Override
    public List<Key<?>> keys() {
        return List.of(GROUP, PRIMARY_HOST, ALIASES);
    }

    @Override
    public Setup configure(Section broker, String agent) {
        Topics topics = new Topics(GROUP.get(broker), agent);
        boolean aliases = ALIASES.get(broker);
        PrimaryHost host = PRIMARY_HOST.find(broker).map(PrimaryHost::new).orElse(null);
        Duration maxAge = BrokerOptions.MAX_COMMAND_AGE.get(broker);
        return (session, bridge) ->
                Future.succeededFuture(new SparkplugHandler(topics, aliases, host, maxAge, session, bridge));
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
