package dev.meterwire.importer;

import java.util.Optional;

/** What a table says may be done to a register. */
enum AccessName {
    READ,
    WRITE,
    READ_WRITE;

    private static final String READS = "(r|rd|read|readable|ч|чт|чтение)";
    private static final String WRITES = "(w|wr|write|write?able|з|зап|запись)";

    static Optional<AccessName> parse(String cell) {
        String word = Cells.plain(cell).replaceAll("\\b(and|only)\\b|только| и |\\P{L}", "");
        if (word.matches(READS + "(o|only)?")) {
            return Optional.of(READ);
        }
        if (word.matches(READS + WRITES + "|" + WRITES + READS + "|wr|write?able")) {
            return Optional.of(READ_WRITE);
        }
        return word.matches(WRITES + "(o|only)?") ? Optional.of(WRITE) : Optional.empty();
    }
}
