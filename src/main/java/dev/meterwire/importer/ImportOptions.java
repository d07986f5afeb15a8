package dev.meterwire.importer;

import dev.meterwire.device.ByteOrder;
import dev.meterwire.event.Keyword;
import org.jspecify.annotations.Nullable;

/**
 * What the user knows and the file does not say. Whatever is null is worked out or assumed.
 *
 * @param table for the rows that name none
 * @param unit which of Home Assistant's devices: its unit id, or {@code hub/id}
 */
public record ImportOptions(
        @Nullable Numbering numbering,
        @Nullable RegisterTable table,
        @Nullable ByteOrder byteOrder,
        @Nullable String unit) {
    public static final ImportOptions NONE = new ImportOptions(null, null, null, null);

    /** How a table counts its addresses. */
    public enum Numbering implements Keyword {
        /** From 0, as they are sent. */
        WIRE,
        FROM_ONE,
        /** From 40001, 30001, 10001 and 00001. */
        MODICON
    }
}
