package dev.meterwire.device.rrg12;

import dev.meterwire.event.Keyword;
import dev.meterwire.event.Value;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The gate's positions, with their two bits: the lower opens and the higher closes. */
enum Gate implements Keyword {
    OPEN(0b01),
    CLOSED(0b10),
    REGULATE(0b00);

    final int bits;

    Gate(int bits) {
        this.bits = bits;
    }

    static List<String> keywords() {
        return Stream.of(values()).map(Gate::keyword).toList();
    }

    static Gate of(Value choice) {
        return valueOf(choice.display().toUpperCase(Locale.ROOT));
    }

    /** Empty if both bits are set, which the protocol does not define. */
    static Optional<Gate> ofBits(int bits) {
        return Stream.of(values()).filter(gate -> gate.bits == (bits & 0b11)).findFirst();
    }
}
