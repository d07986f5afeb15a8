package dev.meterwire.device;

import dev.meterwire.event.Keyword;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;

/** The order in which the registers of one number are sent. Within a register the high byte is always first. */
public enum WordOrder implements Keyword {
    HIGH_FIRST,
    LOW_FIRST;

    public static final Key<WordOrder> KEY = Key.of(
                    "word_order",
                    ValueType.keyword(WordOrder.class),
                    "Which register of a number comes first, where it takes several.")
            .orElse("high_first");

    /** The section's {@code word_order}; high first if it has none. */
    public static WordOrder read(Section section) {
        return KEY.get(section);
    }

    public static WordOrder read(Section section, WordOrder otherwise) {
        return KEY.find(section).orElse(otherwise);
    }

    /** Turns one number's bytes from this order to big-endian, or back. */
    public byte[] arrange(byte[] number) {
        if (this == HIGH_FIRST) {
            return number;
        }
        byte[] reversed = new byte[number.length];
        for (int at = 0; at < number.length; at += 2) {
            System.arraycopy(number, at, reversed, number.length - 2 - at, 2);
        }
        return reversed;
    }
}
