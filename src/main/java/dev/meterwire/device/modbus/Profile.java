package dev.meterwire.device.modbus;

import dev.meterwire.event.Description;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A profile, read and checked.
 *
 * @param points in the order in which the profile lists them
 * @param readable those of them that can be read, by table and address, which is their order in a reading
 * @param singleWrites whether the instrument has functions 05 and 06; otherwise 0Fh and 10h take their place
 * @param pause the rest that it needs between a reply and the next request
 * @param settle the time from a write until it reads back
 */
record Profile(
        Map<String, MappedPoint> points,
        List<MappedPoint> readable,
        ReadPlanner planner,
        Numbering numbering,
        boolean singleWrites,
        Duration pause,
        Duration settle,
        Description description) {
    /** The points that have no {@code poll} of their own. */
    List<MappedPoint> everyPoll() {
        return readable.stream().filter(point -> point.poll().isZero()).toList();
    }

    /** The requests of a poll in which no slow point is due. */
    List<ReadBlock> usualReads() {
        return planner.plan(needs(everyPoll().isEmpty() ? readable : everyPoll()));
    }

    static Set<AddressRange> needs(List<MappedPoint> points) {
        return points.stream().flatMap(point -> point.needs().stream()).collect(Collectors.toUnmodifiableSet());
    }
}
