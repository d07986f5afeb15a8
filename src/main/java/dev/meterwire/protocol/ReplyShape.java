package dev.meterwire.protocol;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;

/** What follows the function code in a good Modbus reply. It gives the frame's length. */
public sealed interface ReplyShape {
    /** A byte count that is one of {@code counts}, or any if that is empty, and then that many bytes. */
    record Counted(Set<Integer> counts) implements ReplyShape {}

    /** That many bytes, which start with {@code prefix}. */
    record Fixed(int length, byte[] prefix) implements ReplyShape {}

    /** The request is not answered. */
    record None() implements ReplyShape {}

    /** Whether some reply fits both shapes. */
    default boolean overlaps(ReplyShape other) {
        if (this instanceof Counted one && other instanceof Counted two) {
            return one.counts().isEmpty()
                    || two.counts().isEmpty()
                    || !Collections.disjoint(one.counts(), two.counts());
        }
        if (this instanceof Fixed one && other instanceof Fixed two) {
            int common = Math.min(one.prefix().length, two.prefix().length);
            return one.length() == two.length() && Arrays.equals(one.prefix(), 0, common, two.prefix(), 0, common);
        }
        return !(this instanceof None || other instanceof None);
    }

    static ReplyShape counted(Integer... counts) {
        return new Counted(Set.copyOf(List.of(counts)));
    }

    static ReplyShape fixed(int length) {
        return new Fixed(length, new byte[0]);
    }

    static ReplyShape exactly(byte[] data) {
        return new Fixed(data.length, data);
    }
}
