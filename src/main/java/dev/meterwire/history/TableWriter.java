package dev.meterwire.history;

import dev.meterwire.event.Value;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes an export in one file format, a row at a time. Each row begins with the device and the time. */
interface TableWriter {
    /** The titles of the columns that every row begins with. */
    List<String> FIRST_COLUMNS = List.of("device", "time", "ts");

    /** @param cells one for each further column; null or a fault for an empty one */
    void row(String device, long ts, List<@Nullable Value> cells) throws IOException;

    /** Completes the file, and leaves its stream open. */
    void finish() throws IOException;
}
