package dev.meterwire.protocol;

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
