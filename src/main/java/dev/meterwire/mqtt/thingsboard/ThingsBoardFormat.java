package dev.meterwire.mqtt.thingsboard;

import dev.meterwire.mqtt.Format;
import dev.meterwire.yaml.Section;
import io.vertx.core.Future;
import java.util.List;
import java.util.Set;

/** The format {@code thingsboard}. */
public final class ThingsBoardFormat implements Format {
    /** ThingsBoard's default for {@code NETTY_MAX_PAYLOAD_SIZE}. */
    private static final int DEFAULT_MAX_PAYLOAD = 65_536;

    private static final int SMALLEST_MAX_PAYLOAD = 4096;
    private static final int LARGEST_MAX_PAYLOAD = 1 << 20;

    @Override
    public String name() {
        return "thingsboard";
    }

    @Override
    public Set<String> options() {
        return Set.of("rate_limit", "datapoint_limit", "max_payload");
    }

    @Override
    public Setup configure(Section broker, String agent) {
        RateLimiter allowance = new RateLimiter(
                broker.find("rate_limit").map(RateLimit::read).orElse(List.of()),
                broker.find("datapoint_limit").map(RateLimit::read).orElse(List.of()),
                broker.find("max_payload")
                        .map(node -> node.integer(SMALLEST_MAX_PAYLOAD, LARGEST_MAX_PAYLOAD))
                        .orElse(DEFAULT_MAX_PAYLOAD));
        return (session, bridge) -> Future.succeededFuture(new ThingsBoardHandler(allowance, session, bridge));
    }
}
