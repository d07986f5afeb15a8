package dev.meterwire.store;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads the frames of one {@link JournalFile}: all in order, and afterwards any of those again. */
final class FrameReader implements AutoCloseable {
    private static final int SCANNING_BYTES = 1 << 15;
    private static final int ONE_FRAME_BYTES = 256;

    interface Visitor<E extends Exception> {
        /** Says whether to go on. */
        boolean visit(Frame frame) throws E;
    }

    private final JournalFile file;
    private final FileChannel channel;
    private final int size;

    /** By their offsets. */
    private final Map<Long, List<String>> nameLists = new HashMap<>();

    private ByteBuffer buffer = ByteBuffer.allocate(SCANNING_BYTES).limit(0);
    private int bufferOffset;
    private int readAhead = SCANNING_BYTES;

    /** @param end the offset up to which the file is read at most */
    FrameReader(JournalFile file, int end) throws IOException {
        this.file = file;
        this.size = (int) Math.min(end, Files.size(file.path()));
        this.channel = FileChannel.open(file.path());
    }

    /**
     * Visits the frames from a position on. Damaged bytes are passed over, and cost only the frames that they touch.
     *
     * @return the offset after the last frame that was read
     */
    <E extends Exception> int scan(long from, Visitor<E> visitor) throws IOException, E {
        int scanned = JournalFile.FIRST_FRAME;
        for (int at = scanned; has(at, Integer.BYTES) && lengthAt(at) != 0; ) {
            int length = lengthAt(at);
            Optional<RowReader> body = body(at, length);
            if (body.isEmpty()) {
                at++;
                continue;
            }
            Frame frame = frame(at, body.get());
            at += Integer.BYTES + length;
            scanned = at;
            if (frame != null && frame.position() >= from && !visitor.visit(frame)) {
                break;
            }
        }
        return scanned;
    }

    /** A frame that {@link #scan} has visited; null if it has been damaged since. */
    @Nullable
    Frame at(long position) throws IOException {
        readAhead = ONE_FRAME_BYTES;
        int offset = (int) (position - file.position(0));
        Optional<RowReader> body = has(offset, Integer.BYTES) ? body(offset, lengthAt(offset)) : Optional.empty();
        return body.isPresent() ? frame(offset, body.get()) : null;
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }

    /** Null for a list of names, and for a poll whose list was damaged. */
    private @Nullable Frame frame(int offset, RowReader body) {
        Frame.Kind kind = Frame.KINDS.get((int) body.whole());
        long id = body.whole();
        if (kind == Frame.Kind.NAMES) {
            nameLists.put((long) offset, body.texts());
            return null;
        }
        List<String> names = kind == Frame.Kind.READING || kind == Frame.Kind.HELD_BACK_POLL
                ? nameLists.get(body.whole())
                : List.of();
        return names == null ? null : new Frame(file.position(offset), kind, id, names, body);
    }

    private int lengthAt(int offset) {
        return buffer.getInt(offset - bufferOffset) ^ file.salt();
    }

    private Optional<RowReader> body(int frameOffset, int length) throws IOException {
        int offset = frameOffset + Integer.BYTES;
        return has(offset, length)
                ? RowReader.of(
                        Arrays.copyOfRange(buffer.array(), offset - bufferOffset, offset - bufferOffset + length))
                : Optional.empty();
    }

    /** Whether the file has those bytes. If so, they are in the buffer. */
    private boolean has(int offset, int length) throws IOException {
        if (length < 0 || length > size - offset) {
            return false;
        }
        if (offset < bufferOffset || offset + length > bufferOffset + buffer.limit()) {
            buffer = length > buffer.capacity()
                    ? ByteBuffer.allocate(length)
                    : buffer.clear().limit(Math.max(length, readAhead));
            bufferOffset = offset;
            int read = 0;
            while (read >= 0 && buffer.position() < length) {
                read = channel.read(buffer, (long) offset + buffer.position());
            }
            buffer.flip();
        }
        return offset + length <= bufferOffset + buffer.limit();
    }
}
