package dev.meterwire.device.modbus;

import static java.util.Objects.requireNonNull;

import dev.meterwire.event.Quality;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the instrument has answered in one poll, or in one step of a write. Nothing older is ever put into it. */
final class RegisterImage {
    private final Map<AddressRange, byte[]> given = new HashMap<>();
    private final Map<AddressRange, Quality> refused = new HashMap<>();

    void put(AddressRange asked, byte[] registers) {
        given.put(asked, registers);
    }

    void refuse(AddressRange asked, Quality cause) {
        refused.put(asked, cause);
    }

    /** Whether the instrument has given no register at all. */
    boolean isEmpty() {
        return given.isEmpty();
    }

    /** Why these registers are missing; null if they are here. */
    @Nullable
    Quality refusal(MappedPoint.Source source) {
        return given.containsKey(source.asked()) ? null : requireNonNull(refused.get(source.asked()));
    }

    byte[] registers(MappedPoint.Source source) {
        return source.asked().slice(requireNonNull(given.get(source.asked())), source.registers());
    }
}
