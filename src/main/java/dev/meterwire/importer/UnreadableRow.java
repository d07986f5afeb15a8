package dev.meterwire.importer;

/** A row that cannot become a point. The import names it, and goes on. */
final class UnreadableRow extends RuntimeException {
    UnreadableRow(String why) {
        super(why, null, false, false);
    }
}
