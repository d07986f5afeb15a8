package dev.meterwire.mqtt.sparkplug;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.zip.CRC32;

/**
 * Numbers for metrics, unique in the edge node. They come from the names and are not counted off, so that a write from
 * a host that holds an earlier birth does not land on another point.
 */
final class Aliases {
    /** Four bytes on the wire. */
    private static final int BITS = 28;

    private static final long MASK = (1L << BITS) - 1;

    private record Owner(String device, String metric) {}

    private final Map<Owner, Long> numbers = new HashMap<>();
    private final Map<Long, Owner> owners = new HashMap<>();

    /**
     * @param life how many births the device has had since the node's. Tahu's host takes an alias that it is given a
     *     second time for a duplicate, and asks the whole node for a rebirth.
     */
    long of(String device, String metric, int life) {
        return ((long) life << BITS) | numbers.computeIfAbsent(new Owner(device, metric), this::claim);
    }

    /** The device's metric that has, or had, this alias. */
    Optional<String> metric(String device, long alias) {
        return Optional.ofNullable(owners.get(alias & MASK))
                .filter(owner -> owner.device().equals(device))
                .map(Owner::metric);
    }

    private long claim(Owner owner) {
        CRC32 hash = new CRC32();
        hash.update((owner.device() + "/" + owner.metric()).getBytes(UTF_8));
        long number = hash.getValue() & MASK;
        while (owners.putIfAbsent(number, owner) != null) {
            number = (number + 1) & MASK;
        }
        return number;
    }
}
