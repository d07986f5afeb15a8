package dev.meterwire.report;

import dev.meterwire.event.ArchiveRecord;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The archive records of one report. All times are on the instrument's clock.
 *
 * @param reportHour the hour at which its days start; null if nothing tells
 * @param boundaries where each row starts, and then where the last one ends
 * @param records by the start of their row
 * @param totals the running totals, by the boundary at which they stood
 * @param failure why the instrument did not give what was missing; null if it gave all that it has
 */
record ArchiveData(
        @Nullable Integer reportHour,
        List<LocalDateTime> boundaries,
        Map<LocalDateTime, ArchiveRecord> records,
        Map<LocalDateTime, ArchiveRecord> totals,
        LocalDateTime now,
        @Nullable String failure) {}
