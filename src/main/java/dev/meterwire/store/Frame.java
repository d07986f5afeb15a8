package dev.meterwire.store;

import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Command;
import dev.meterwire.event.Value;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One record of the journal, as {@link FrameWriter} wrote it. Its body is decoded only when asked for, by the method
 * that suits its kind.
 *
 * @param position where it begins; see {@link JournalFile#position}
 * @param id the entry's or the epoch's; 0 for other kinds
 * @param names of a poll's points; empty for other kinds
 */
record Frame(long position, Kind kind, long id, List<String> names, RowReader body) {
    /** A kind is stored as its place in this list, so a new one goes last. */
    static final List<Kind> KINDS = List.of(Kind.values());

    enum Kind {
        /** A list of point names, to which later polls refer by its place in the file. */
        NAMES,
        READING,
        HELD_BACK_POLL,
        ARCHIVE_RECORD,
        RESULT,
        /** A command that is about to run. */
        COMMAND,
        METADATA,
        EPOCH
    }

    /** Null unless it is an entry of a lane. */
    @Nullable
    Lane lane() {
        return switch (kind) {
            case READING -> Lane.READINGS;
            case ARCHIVE_RECORD -> Lane.ARCHIVES;
            case RESULT -> Lane.RESULTS;
            default -> null;
        };
    }

    boolean isPoll() {
        return kind == Kind.READING || kind == Kind.HELD_BACK_POLL;
    }

    /** Of a poll or an archive record. */
    String device() {
        return body.copy().text();
    }

    /** Of a poll. */
    long ts() {
        RowReader row = body.copy();
        row.text();
        return row.whole();
    }

    Sample sample() {
        RowReader row = body.copy();
        String device = row.text();
        long ts = row.whole();
        long seq = row.whole();
        List<Value> values = new ArrayList<>(names.size());
        while (values.size() < names.size()) {
            values.add(row.value());
        }
        return new Sample(device, seq, ts, names, values);
    }

    /** An archive record comes without its position, as it does from the database. */
    Entry entry() {
        return new Entry(
                id,
                switch (kind) {
                    case READING -> sample().toReading(name -> true);
                    case ARCHIVE_RECORD -> archiveRecord().withoutPosition();
                    default -> Codec.resultOrAlarm(body.copy());
                });
    }

    Command command() {
        return Codec.command(body.copy());
    }

    Epoch epoch() {
        RowReader row = body.copy();
        return row.hasMore()
                ? new Epoch(id, new ClockStep(row.whole(), row.whole()), row.whole() == 1)
                : new Epoch(id, null, false);
    }

    /** Gives the metadata that it sets or implies; an empty value removes the name. */
    void metadata(BiConsumer<String, Optional<String>> metadata) {
        Lane lane = lane();
        if (lane != null) {
            metadata.accept(StoreMetadata.head(lane), Optional.of(Long.toString(id)));
        }
        RowReader row = body.copy();
        switch (kind) {
            case METADATA -> metadata.accept(row.text(), Optional.ofNullable(row.optionalText()));
            case EPOCH -> metadata.accept(StoreMetadata.EPOCH, Optional.of(Long.toString(id)));
            case READING -> {
                String device = row.text();
                row.whole();
                metadata.accept(StoreMetadata.seq(device), Optional.of(Long.toString(row.whole())));
            }
            case ARCHIVE_RECORD -> {
                ArchiveRecord record = archiveRecord();
                if (!record.position().isEmpty()) {
                    metadata.accept(StoreMetadata.archivePosition(record.device()), Optional.of(record.position()));
                }
            }
            default -> {}
        }
    }

    private ArchiveRecord archiveRecord() {
        RowReader row = body.copy();
        return new ArchiveRecord(
                row.text(), row.text(), LocalDateTime.parse(row.text()), row.whole(), row.namedValues(), row.text());
    }
}
