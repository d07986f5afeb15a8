package dev.meterwire.device.modbus;

import static java.util.Objects.requireNonNull;

import dev.meterwire.device.Channel;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.ModbusUnit;
import io.vertx.core.Future;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes a device's readings. A point with its own {@code poll} is in those for which it was read, and in no other. */
final class PointPoller {
    private static final Logger LOG = LoggerFactory.getLogger(PointPoller.class);

    private final String device;
    private final Profile profile;
    private final RegisterReader reader;
    private final int usualCount;
    private final Set<AddressRange> usualRanges;
    private final Set<AddressRange> logged = new HashSet<>();

    /** When each slow point is next due, on the monotonic clock. One that is absent is due now. */
    private final Map<String, Long> dueAt = new HashMap<>();

    PointPoller(String device, ModbusUnit unit, Profile profile) {
        this.device = device;
        this.profile = profile;
        this.reader = new RegisterReader(unit, profile.planner(), this::logOnce);
        this.usualCount = profile.everyPoll().size();
        this.usualRanges = Profile.needs(profile.everyPoll());
    }

    /** Puts these points into the next reading, however lately they were read. */
    void makeDue(Collection<String> names) {
        dueAt.keySet().removeAll(names);
    }

    Future<Map<String, Value>> poll(Channel channel) {
        long now = channel.clock().nanos();
        List<MappedPoint> due = due(now);
        Set<AddressRange> wanted = due.size() == usualCount ? usualRanges : Profile.needs(due);
        // Only an answer shows that the device is online, so a poll always asks for something that it may give.
        boolean nothingToAsk = wanted.stream().allMatch(reader::isRefused);
        List<MappedPoint> points = nothingToAsk ? profile.readable() : due;
        return reader.read(channel, nothingToAsk ? Profile.needs(points) : wanted)
                .map(image -> {
                    Map<String, Value> values = new LinkedHashMap<>();
                    for (MappedPoint point : points) {
                        values.put(point.name(), point.measured(image));
                        if (!point.poll().isZero()) {
                            dueAt.put(point.name(), now + point.poll().toNanos());
                        }
                    }
                    return values;
                });
    }

    private List<MappedPoint> due(long now) {
        return dueAt.isEmpty()
                ? profile.readable()
                : profile.readable().stream()
                        .filter(point -> now - dueAt.getOrDefault(point.name(), now) >= 0)
                        .toList();
    }

    private void logOnce(AddressRange range, String answer) {
        if (logged.add(range)) {
            String names = profile.readable().stream()
                    .filter(point -> requireNonNull(point.source()).asked().equals(range))
                    .map(MappedPoint::name)
                    .collect(Collectors.joining(", "));
            LOG.warn(
                    "device {}: it refuses {} ({}); {} will be null until it gives that address",
                    device,
                    range.inWords(),
                    answer,
                    names);
        }
    }
}
