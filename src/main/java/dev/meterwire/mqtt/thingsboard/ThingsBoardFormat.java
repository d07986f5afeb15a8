package dev.meterwire.mqtt.thingsboard;

import dev.meterwire.mqtt.BrokerOptions;
import dev.meterwire.mqtt.Format;
import dev.meterwire.mqtt.RateLimit;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import io.vertx.core.Future;
import java.util.List;

/** The format {@code thingsboard}. */
public final class ThingsBoardFormat implements Format {
    /** ThingsBoard's default for {@code NETTY_MAX_PAYLOAD_SIZE}. */
    private static final int DEFAULT_MAX_PAYLOAD = 65_536;

    private static final Key<List<RateLimit>> DATAPOINT_LIMIT = Key.of(
                    "datapoint_limit",
                    ValueType.text(RateLimit::read),
                    "A limit on telemetry and attribute keys, in the notation of `rate_limit`.")
            .whenAbsent("no limit");
    private static final Key<Boolean> LIVE_FIRST = Key.of(
                    "live_first",
                    ValueType.flag(),
                    "Lets each device's newest reading [pass a backlog](thingsboard.md#what-is-guaranteed). The server must keep the latest value by its timestamp.")
            .orElse("false");

    @Override
    public String name() {
        return "thingsboard";
    }

    @Override
    public List<Key<?>> keys() {
        return List.of(DATAPOINT_LIMIT, LIVE_FIRST);
    }

    @Override
    public Setup configure(Section broker, String agent) {
        RateLimiter limiter = new RateLimiter(
                BrokerOptions.RATE_LIMIT.find(broker).orElse(List.of()),
                DATAPOINT_LIMIT.find(broker).orElse(List.of()),
                BrokerOptions.MAX_PAYLOAD.find(broker).orElse(DEFAULT_MAX_PAYLOAD));
        boolean liveFirst = LIVE_FIRST.get(broker);
        return (session, bridge) -> Future.succeededFuture(new ThingsBoardHandler(limiter, liveFirst, session, bridge));
    }
}
