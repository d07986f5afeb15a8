package dev.meterwire.store;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.zip.CRC32;

/**
 * One of the journal's two files, as far as its header describes it.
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

    /** What a new generation begins with: the header, and the empty frame that ends it. */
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

    /** Does one {@link FrameReader#scan}, up to an offset at most. */
    <E extends Exception> int scan(long from, int end, FrameReader.Visitor<E> visitor) throws IOException, E {
        if (from >= limit()) {
            return FIRST_FRAME;
        }
        try (FrameReader reader = new FrameReader(this, end)) {
            return reader.scan(from, visitor);
        }
    }
}
