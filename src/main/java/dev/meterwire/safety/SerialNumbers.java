package dev.meterwire.safety;

import dev.meterwire.runtime.Notes;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Remembers each device's serial number, to notice when two adapters or cables have changed places. */
public final class SerialNumbers {
    private static final Logger LOG = LoggerFactory.getLogger(SerialNumbers.class);

    /** @param pinned the number that the configuration demands */
    public record Expected(
            String device,
            String model,
            int address,
            @Nullable String pinned) {}

    /**
     * Another instrument answers in a device's place.
     *
     * @param owner the device whose instrument that is, if it is known
     */
    public record Mismatch(String reason, @Nullable String owner) {}

    private final Notes notes;
    private Map<String, Expected> devices = Map.of();
    private Map<String, Long> atOneAddress = Map.of();

    public SerialNumbers(Notes notes) {
        this.notes = notes.under("serial/");
    }

    public void configure(List<Expected> all) {
        devices = all.stream().collect(Collectors.toMap(Expected::device, Function.identity()));
        atOneAddress = all.stream().collect(Collectors.groupingBy(SerialNumbers::addressOf, Collectors.counting()));
    }

    /** Whether a swapped cable could put another known instrument in the device's place, with no other sign of it. */
    public boolean canBeMixedUp(String device) {
        Expected expected = devices.get(device);
        return expected != null
                && (expected.pinned() != null
                        || (atOneAddress.getOrDefault(addressOf(expected), 0L) > 1
                                && numberOf(expected).isPresent()));
    }

    /** Takes in the number that answers in the device's place. Empty if that is, or from now on counts as, its own. */
    public Optional<Mismatch> seen(String device, String number) {
        Expected expected = devices.get(device);
        if (expected == null) {
            return Optional.empty();
        }
        String own = numberOf(expected).orElse(null);
        if (number.equals(own)) {
            remember(expected, number);
            return Optional.empty();
        }
        String owner = devices.values().stream()
                .filter(other -> other.model().equals(expected.model())
                        && numberOf(other).equals(Optional.of(number)))
                .map(Expected::device)
                .sorted()
                .findFirst()
                .orElse(null);
        if (expected.pinned() != null || (own != null && owner != null)) {
            String whose = owner == null ? "" : ", which is " + owner + "'s,";
            return Optional.of(new Mismatch(
                    "serial number %s%s answers in place of its own, %s; check the cables and ports, or accept the change with 'serial_number: %s'"
                            .formatted(number, whose, own, number),
                    owner));
        }
        if (own != null) {
            LOG.warn("device {}: serial number {} has replaced {}", device, number, own);
        } else if (owner != null) {
            LOG.warn(
                    "device {}: {} has the serial number {} too, so a swap of the two cannot be noticed",
                    device,
                    owner,
                    number);
        }
        remember(expected, number);
        return Optional.empty();
    }

    private Optional<String> numberOf(Expected expected) {
        return Optional.ofNullable(expected.pinned()).or(() -> notes.get(nameOf(expected)));
    }

    private void remember(Expected expected, String number) {
        if (!notes.get(nameOf(expected)).equals(Optional.of(number))) {
            notes.putSoon(nameOf(expected), number);
        }
    }

    private static String nameOf(Expected expected) {
        return expected.model() + "/" + expected.device();
    }

    private static String addressOf(Expected expected) {
        return expected.model() + "/" + expected.address();
    }
}
