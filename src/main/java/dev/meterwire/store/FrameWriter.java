package dev.meterwire.store;

import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Command;
import dev.meterwire.event.Reading;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Encodes frames for one generation of a {@link JournalFile}, a commit at a time. This is the stored format: see
 * {@link Schema#VERSION}.
 */
final class FrameWriter {
    private static final int USUAL_BYTES = 4096;

    private final int salt;

    /** Where in the file each list of point names was written. */
    private final Map<List<String>, Integer> nameLists = new HashMap<>();

    private ByteBuffer bytes = ByteBuffer.allocate(USUAL_BYTES);
    private int offset;

    FrameWriter(int salt) {
        this.salt = salt;
    }

    /** Begins a commit that will be written at that offset. */
    void begin(int at) {
        offset = at;
        bytes = bytes.capacity() > 16 * USUAL_BYTES ? ByteBuffer.allocate(USUAL_BYTES) : bytes.clear();
        // Lists from a commit that failed are not in the file.
        nameLists.values().removeIf(written -> written >= at);
    }

    void entry(Entry entry) {
        if (entry.event() instanceof Reading reading) {
            poll(Frame.Kind.READING, entry.id(), Sample.of(reading));
        } else if (entry.event() instanceof ArchiveRecord record) {
            add(start(Frame.Kind.ARCHIVE_RECORD, entry.id())
                    .text(record.device())
                    .text(record.kind())
                    .text(record.period().toString())
                    .whole(record.ts())
                    .namedValues(record.values())
                    .text(record.position()));
        } else {
            add(Codec.writeResultOrAlarm(start(Frame.Kind.RESULT, entry.id()), entry.event()));
        }
    }

    void heldBack(Sample poll) {
        poll(Frame.Kind.HELD_BACK_POLL, 0, poll);
    }

    void command(Command command) {
        add(Codec.write(start(Frame.Kind.COMMAND, 0), command));
    }

    void metadata(String name, Optional<String> value) {
        add(start(Frame.Kind.METADATA, 0).text(name).optionalText(value.orElse(null)));
    }

    void epoch(Epoch epoch) {
        RowWriter row = start(Frame.Kind.EPOCH, epoch.id());
        ClockStep step = epoch.step();
        add(step == null ? row : row.whole(step.before()).whole(step.after()).whole(epoch.movesHistory() ? 1 : 0));
    }

    /** The commit's frames, and after them an empty one that shows the end until the next commit overwrites it. */
    ByteBuffer finish() {
        put(new byte[0]);
        return bytes.flip();
    }

    private void poll(Frame.Kind kind, long id, Sample sample) {
        int names = nameLists.computeIfAbsent(sample.names(), list -> {
            int at = offset + bytes.position();
            add(start(Frame.Kind.NAMES, 0).texts(list));
            return at;
        });
        RowWriter row = start(kind, id)
                .whole(names)
                .text(sample.device())
                .whole(sample.ts())
                .whole(sample.seq());
        sample.values().forEach(row::value);
        add(row);
    }

    private static RowWriter start(Frame.Kind kind, long id) {
        return new RowWriter().whole(Frame.KINDS.indexOf(kind)).whole(id);
    }

    private void add(RowWriter row) {
        put(row.finish());
    }

    private void put(byte[] body) {
        if (bytes.remaining() < Integer.BYTES + body.length) {
            bytes = ByteBuffer.allocate(2 * (bytes.capacity() + body.length)).put(bytes.flip());
        }
        bytes.putInt(body.length ^ salt).put(body);
    }
}
