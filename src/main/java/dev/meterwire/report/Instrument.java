package dev.meterwire.report;

import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Description;
import dev.meterwire.event.Outcome;
import java.io.IOException;
import java.time.LocalDateTime;
import java.util.function.Consumer;

/** The way to the instrument that a report is about. Both methods may block. */
public interface Instrument {
    /** As far as it is known; it need not be online. */
    Description description() throws IOException, InterruptedException;

    /**
     * Reads a range of an archive, both ends included. That it is offline or busy is an outcome, and no exception.
     *
     * @param records gets each as it comes, on the caller's thread
     */
    Outcome readArchive(String kind, LocalDateTime from, LocalDateTime to, Consumer<ArchiveRecord> records)
            throws IOException, InterruptedException;
}
