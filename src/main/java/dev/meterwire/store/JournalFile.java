package dev.meterwire.store;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * One of the journal's two files, as far as its header describes it, and the way to read its frames.
 *
 * <p>The header is followed by frames, each a length and a body with a checksum. A file is overwritten in place by
 * each new generation, so that a full disk does not stop it. Lengths are XORed with the generation's random salt, and so
 * what is left of an earlier generation is never taken for a frame.
 */
record JournalFile(Path path, long generation, int salt) {
    /** The generation, the salt and their checksum. */
    private static final int HEADER_BYTES = 16;

    /** The header stands twice, since nothing can be read without it. */
    static final int FIRST_FRAME = 2 * HEADER_BYTES;

    private static final int BUFFER_BYTES = 1 << 15;

    interface Visitor<E extends Exception> {
        /** Says whether to go on. */
        boolean visit(Frame frame) throws E;
    }

    static Path path(Path folder, long generation) {
        return folder.resolve("journal-" + generation % 2);
    }

    /** Those of the folder's files that can be read, the older first. */
    static List<JournalFile> in(Path folder) throws IOException {
        List<JournalFile> files = new ArrayList<>();
        read(path(folder, 0)).ifPresent(files::add);
        read(path(folder, 1)).ifPresent(files::add);
        files.sort(Comparator.comparingLong(JournalFile::generation));
        return files;
    }

    /** Empty if the file is absent or empty, or both copies of its header are damaged. */
    static Optional<JournalFile> read(Path path) throws IOException {
        if (!Files.isRegularFile(path)) {
            return Optional.empty();
        }
        try (InputStream in = Files.newInputStream(path)) {
            for (int copy = 0; copy < 2; copy++) {
                byte[] bytes = in.readNBytes(HEADER_BYTES);
                if (bytes.length == HEADER_BYTES && RowReader.of(bytes).isPresent()) {
                    ByteBuffer header = ByteBuffer.wrap(bytes);
                    return Optional.of(new JournalFile(path, header.getLong(), header.getInt()));
                }
            }
            return Optional.empty();
        } catch (NoSuchFileException agentHasStopped) {
            return Optional.empty();
        }
    }

    static long generationOf(long position) {
        return position >>> Integer.SIZE;
    }

    /** A number that orders all the frames that a store has ever written. */
    long position(int offset) {
        return (generation << Integer.SIZE) + offset;
    }

    /** A position after all of this generation's, and before all of the next one's. */
    long limit() {
        return (generation + 1) << Integer.SIZE;
    }

    /** What a new generation begins with: the header, and the mark of the end. */
    ByteBuffer beginning() {
        ByteBuffer bytes = ByteBuffer.allocate(FIRST_FRAME + Integer.BYTES)
                .putLong(generation)
                .putInt(salt);
        CRC32 checksum = new CRC32();
        checksum.update(bytes.array(), 0, bytes.position());
        return bytes.putInt((int) checksum.getValue())
                .put(bytes.array(), 0, HEADER_BYTES)
                .putInt(salt)
                .flip();
    }

    /**
     * Visits the frames from a position on. Damaged bytes are passed over, and cost only the frames that they touch.
     *
     * @param end the offset up to which the file is read at most
     * @return the offset after the last frame that was visited
     */
    <E extends Exception> int scan(long from, int end, Visitor<E> visitor) throws IOException, E {
        if (from >= limit()) {
            return FIRST_FRAME;
        }
        Map<Long, List<String>> nameLists = new HashMap<>();
        int scanned = FIRST_FRAME;
        try (FileChannel channel = FileChannel.open(path)) {
            Input input = new Input(channel, (int) Math.min(end, channel.size()));
            for (int at = scanned; input.has(at, Integer.BYTES) && input.intAt(at) != salt; ) {
                int length = input.intAt(at) ^ salt;
                Optional<RowReader> body = input.has(at + Integer.BYTES, length)
                        ? RowReader.of(input.bytesAt(at + Integer.BYTES, length))
                        : Optional.empty();
                if (body.isEmpty()) {
                    at++;
                    continue;
                }
                Frame frame = frame(at, body.get(), nameLists);
                at += Integer.BYTES + length;
                scanned = at;
                if (frame != null && frame.position() >= from && !visitor.visit(frame)) {
                    break;
                }
            }
        }
        return scanned;
    }

    /** Null for a list of names, and for a poll whose list was damaged. */
    private @Nullable Frame frame(int offset, RowReader body, Map<Long, List<String>> nameLists) {
        Frame.Kind kind = Frame.KINDS.get((int) body.whole());
        long id = body.whole();
        if (kind == Frame.Kind.NAMES) {
            nameLists.put((long) offset, body.texts());
            return null;
        }
        List<String> names = kind == Frame.Kind.READING || kind == Frame.Kind.HELD_BACK_POLL
                ? nameLists.get(body.whole())
                : List.of();
        return names == null ? null : new Frame(position(offset), kind, id, names, body);
    }

    /** A buffered view of a file. */
    private static final class Input {
        private final FileChannel channel;
        private final int size;
        private ByteBuffer buffer = ByteBuffer.allocate(BUFFER_BYTES).limit(0);
        private int start;

        Input(FileChannel channel, int size) {
            this.channel = channel;
            this.size = size;
        }

        /** Whether the file has those bytes. If so, they are in the buffer. */
        boolean has(int offset, int length) throws IOException {
            if (length < 0 || length > size - offset) {
                return false;
            }
            if (offset < start || offset + length > start + buffer.limit()) {
                buffer = length > buffer.capacity() ? ByteBuffer.allocate(length) : buffer.clear();
                start = offset;
                int read = 0;
                while (read >= 0 && buffer.position() < length) {
                    read = channel.read(buffer, (long) start + buffer.position());
                }
                buffer.flip();
            }
            return offset + length <= start + buffer.limit();
        }

        int intAt(int offset) {
            return buffer.getInt(offset - start);
        }

        byte[] bytesAt(int offset, int length) {
            return Arrays.copyOfRange(buffer.array(), offset - start, offset - start + length);
        }
    }
}
