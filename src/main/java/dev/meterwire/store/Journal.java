package dev.meterwire.store;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Where every commit is written first: a plain append costs the flash a fraction of what a database transaction does.
 * When the active file is full it is sealed, and the other takes over while {@link JournalTransfer} empties it into the
 * database. One thread appends; the rest is safe from any.
 */
final class Journal implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Journal.class);

    /** While the sealed file is being emptied, the active one may grow to this many times its size. */
    private static final int OVERGROWTH = 4;

    private static final long TRANSFER_PATIENCE_MILLIS = 2000;

    /** A file, and the offset up to which it is committed. */
    record Segment(JournalFile file, int end) {
        <E extends Exception> void scan(long from, FrameReader.Visitor<E> visitor) throws IOException, E {
            file.scan(from, end, visitor);
        }
    }

    private final DataDirectory folder;
    private final StoreConfig config;
    private final List<FileChannel> channels = new ArrayList<>();
    private final Set<FileChannel> unsynced = ConcurrentHashMap.newKeySet();
    private Runnable onSealed = () -> {};
    private FrameWriter frames;
    private volatile Segment active;
    private volatile @Nullable Segment sealed;

    /**
     * Opens the files, and goes on where they end.
     *
     * @param transferred the position before which the database has everything
     * @param recovered is given each frame from there on
     */
    Journal(DataDirectory folder, StoreConfig config, long transferred, Consumer<Frame> recovered) throws IOException {
        this.folder = folder;
        this.config = config;
        Deque<Segment> found = new ArrayDeque<>();
        for (JournalFile file : JournalFile.in(folder.path())) {
            if (file.limit() > transferred) {
                found.add(new Segment(file, file.scan(transferred, Integer.MAX_VALUE, frame -> {
                    recovered.accept(frame);
                    return true;
                })));
            }
        }
        try {
            for (int index = 0; index < 2; index++) {
                channels.add(FileChannel.open(
                        JournalFile.path(folder.path(), index), StandardOpenOption.CREATE, StandardOpenOption.WRITE));
            }
            boolean continues = !found.isEmpty() && found.getLast().file().position(0) >= transferred;
            active = continues ? found.removeLast() : begin(JournalFile.generationOf(transferred) + 1);
        } catch (IOException e) {
            close();
            throw e;
        }
        sealed = found.peekLast();
        frames = new FrameWriter(active.file().salt());
        folder.syncEntries();
    }

    void onSealed(Runnable listener) {
        onSealed = listener;
    }

    /** Appends the frames that the commit writes. It may be asked to write them more than once. */
    void append(Consumer<FrameWriter> commit) throws IOException {
        int size = folder.isFull() ? config.journalBytes() / 8 : config.journalBytes();
        if (active.end() >= OVERGROWTH * config.journalBytes() && !awaitTransfer()) {
            throw new IOException("the database does not take what the journal holds");
        }
        try {
            if (active.end() >= size) {
                seal();
            }
            write(commit);
        } catch (IOException failure) {
            // On a full disk the reserve makes room; once that is gone too, the other file still has the room it had.
            if (!folder.isNearlyFull() || !(folder.giveUpReserve() || (awaitTransfer() && seal()))) {
                throw failure;
            }
            write(commit);
        }
    }

    /** Hands the active file over to be emptied, unless the one before still is. Says whether it did. */
    boolean seal() throws IOException {
        if (sealed != null) {
            return false;
        }
        Segment next = begin(active.file().generation() + 1);
        frames = new FrameWriter(next.file().salt());
        synchronized (this) {
            sealed = active;
            active = next;
        }
        onSealed.run();
        return true;
    }

    Optional<Segment> sealed() {
        return Optional.ofNullable(sealed);
    }

    /** What the database may lack, the older first. */
    synchronized List<Segment> segments() {
        Segment older = sealed;
        return older == null ? List.of(active) : List.of(older, active);
    }

    /** The database has all of the sealed file safely on the disk, so it may be overwritten. */
    synchronized void release() {
        sealed = null;
        notifyAll();
    }

    /** Forces what has been appended to the disk. */
    void sync() throws IOException {
        for (FileChannel channel : channels) {
            if (unsynced.remove(channel)) {
                channel.force(false);
            }
        }
    }

    @Override
    public void close() {
        for (FileChannel channel : channels) {
            try {
                channel.close();
            } catch (IOException e) {
                LOG.debug("the journal cannot be closed", e);
            }
        }
    }

    /** For when the database has everything, so that a store at rest is one file. */
    void delete() throws IOException {
        close();
        Files.deleteIfExists(JournalFile.path(folder.path(), 0));
        Files.deleteIfExists(JournalFile.path(folder.path(), 1));
    }

    private void write(Consumer<FrameWriter> commit) throws IOException {
        JournalFile file = active.file();
        int offset = active.end();
        frames.begin(offset);
        commit.accept(frames);
        ByteBuffer bytes = frames.finish();
        int length = bytes.remaining() - Integer.BYTES;
        if (length == 0) {
            return;
        }
        try {
            write(file, bytes, offset);
            if (config.sync().isZero()) {
                sync();
            }
        } catch (IOException failure) {
            // What was written of a failed commit must not be found after a restart.
            write(file, ByteBuffer.allocate(Integer.BYTES).putInt(0, file.salt()), offset);
            throw failure;
        }
        active = new Segment(file, offset + length);
    }

    private Segment begin(long generation) throws IOException {
        JournalFile file = new JournalFile(
                JournalFile.path(folder.path(), generation),
                generation,
                ThreadLocalRandom.current().nextInt());
        write(file, file.beginning(), 0);
        return new Segment(file, JournalFile.FIRST_FRAME);
    }

    private void write(JournalFile file, ByteBuffer bytes, long offset) throws IOException {
        FileChannel channel = channels.get((int) (file.generation() % 2));
        while (bytes.hasRemaining()) {
            channel.write(bytes, offset + bytes.position());
        }
        unsynced.add(channel);
    }

    /** Says whether the other file is free now. */
    private synchronized boolean awaitTransfer() {
        long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(TRANSFER_PATIENCE_MILLIS);
        try {
            while (sealed != null && System.nanoTime() < deadline) {
                TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return sealed == null;
    }
}
