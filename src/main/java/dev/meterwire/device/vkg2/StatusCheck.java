package dev.meterwire.device.vkg2;

import dev.meterwire.device.Channel;
import dev.meterwire.device.Chore;
import dev.meterwire.device.Reads;
import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Snapshot;
import dev.meterwire.event.Value;
import io.vertx.core.Future;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Once a minute, follows changes to the configuration, and publishes the clock and the current alarms. */
record StatusCheck(Vkg2Client client, ZoneId zone) implements Chore {
    static final Duration INTERVAL = Duration.ofMinutes(1);

    private static final String CLOCK = "clock";
    private static final String CLOCK_DRIFT = "clock_drift";

    static final List<Point> POINTS = List.of(
            Point.text(CLOCK, "The instrument's clock").as(Point.Role.DIAGNOSTIC),
            Point.integer(CLOCK_DRIFT, "s", "How far it is ahead of the agent's, to the minute")
                    .as(Point.Role.DIAGNOSTIC));

    @Override
    public Future<Duration> run(Channel channel) {
        return client.rereadConfiguration(channel)
                .compose(info -> {
                    List<PartialRead> parts = new ArrayList<>();
                    parts.add(new PartialRead(
                            client.requests().clock(),
                            data -> clock(data, channel.clock().wall().instant()),
                            POINTS::stream));
                    parts.addAll(
                            client.alarms(Source.CURRENT, info.configuration().pipes()));
                    return Reads.each(parts, part -> part.readIfOffered(channel, client.faults(channel)));
                })
                .map(values -> {
                    channel.publish(Snapshot.Kind.DIAGNOSTICS, values);
                    return INTERVAL;
                });
    }

    private Map<String, Value> clock(byte[] data, Instant now) {
        Optional<LocalDateTime> told = Dates.decode(data, 0);
        if (told.isEmpty()) {
            return Reads.faults(POINTS, Quality.INVALID);
        }
        // Comparing the two faces, and not two instants, stays right in the autumn hour that comes twice.
        LocalDateTime ours = LocalDateTime.ofInstant(now, zone).truncatedTo(ChronoUnit.MINUTES);
        Map<String, Value> values = new LinkedHashMap<>();
        values.put(CLOCK, Value.of(told.get().toString()));
        values.put(CLOCK_DRIFT, Value.of((double) ChronoUnit.SECONDS.between(ours, told.get())));
        return values;
    }
}
