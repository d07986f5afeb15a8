package dev.meterwire.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Command;
import dev.meterwire.event.Durable;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Result;
import dev.meterwire.event.StoreStatus;
import dev.meterwire.event.Value;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a kill, a power cut or a bad disk leaves of the journal. */
class JournalTest {
    private static final Origin ORIGIN = Origin.of(Origin.Kind.CONSOLE, "");
    private static final long NOW = Instant.parse("2027-03-01T00:00:00Z").toEpochMilli();

    @TempDir
    Path folder;

    private final AtomicReference<StoreStatus> status = new AtomicReference<>();

    private Store open(String name) {
        return open(name, StoreConfig.DEFAULT_LIMIT);
    }

    private Store open(String name, long limit) {
        StoreConfig config = new StoreConfig(
                folder.resolve(name), limit, StoreConfig.DEFAULT_SYNC, StoreConfig.DEFAULT_ARCHIVE_RETENTION);
        return Store.open(config, Set.of("main"), () -> Instant.ofEpochMilli(NOW), status::set);
    }

    private static Reading reading(long seq) {
        return new Reading("argon", seq, NOW + seq * 100, Map.of("flow", Value.of(seq / 7.0)));
    }

    private static List<Durable> readings(Store store) {
        return store.read(Lane.READINGS, 0, 1_000_000).await().entries().stream()
                .map(Entry::event)
                .toList();
    }

    private static long summarised(Store store) {
        try (Stream<SummaryRow> rows = store.history()
                .summaries(
                        new HistoryQuery("argon", List.of(), 0, Long.MAX_VALUE), Duration.ofHours(1), ZoneOffset.UTC)) {
            return rows.mapToLong(row -> row.values().get("flow").count()).sum();
        }
    }

    /** Leaves in "killed" a store whose journal holds that many readings, and returns the journal's file. */
    private Path killedAfter(int readings) {
        try (Store store = open("live")) {
            LongStream.rangeClosed(1, readings).mapToObj(JournalTest::reading).forEach(store::append);
            store.committed().await();
            StoreFiles.copy(folder.resolve("live"), folder.resolve("killed"));
        }
        return folder.resolve("killed/journal-1");
    }

    @Test
    void aKillLosesNothingThatWasCommitted() {
        Command cut = Command.of("argon", new Order.Write(Map.of("gate", Value.of("open"))), ORIGIN);
        Command finished = Command.of("argon", new Order.Write(Map.of()), ORIGIN);
        ArchiveRecord record = new ArchiveRecord(
                "inlet", "daily", LocalDateTime.of(2027, 2, 1, 0, 0), NOW, Map.of("volume", Value.of(5)), "there");
        try (Store store = open("live")) {
            Stream.of(reading(1), reading(2), record).forEach(store::append);
            store.begin(cut).await();
            store.begin(finished).await();
            store.append(new Result(finished, Outcome.superseded(""), NOW));
            store.advance("main", Lane.ARCHIVES, 1);
            store.putNoteSoon("total", "7");
            store.committed().await();
            StoreFiles.copy(folder.resolve("live"), folder.resolve("killed"));
        }

        try (Store store = open("killed")) {
            assertThat(store.interrupted()).containsExactly(cut);
            assertThat(store.checkpoint("argon").seq()).isEqualTo(2);
            assertThat(store.checkpoint("inlet").archivePosition()).isEqualTo("there");
            assertThat(store.cursor("main", Lane.ARCHIVES)).isEqualTo(1);
            assertThat(store.note("total")).contains("7");
            store.append(reading(3));
            store.committed().await();
            assertThat(readings(store)).containsExactly(reading(1), reading(2), reading(3));
            assertThat(summarised(store)).isEqualTo(3);
        }
    }

    @Test
    void aJournalThatTheDatabaseHasAlreadyIsNotTakenTwice() throws IOException {
        Path journal = killedAfter(10);
        Files.copy(journal, folder.resolve("live/journal-1"));

        try (Store store = open("live")) {
            assertThat(readings(store)).hasSize(10);
            assertThat(summarised(store)).isEqualTo(10);
        }
    }

    @Test
    void aWriteThatWasCutShortCostsOnlyItself() throws IOException {
        Path journal = killedAfter(10);
        byte[] bytes = Files.readAllBytes(journal);
        Files.write(journal, Arrays.copyOf(bytes, bytes.length - 9));

        try (Store store = open("killed")) {
            assertThat(store.checkpoint("argon").seq()).isEqualTo(9);
            store.append(reading(10));
        }
        try (Store store = open("killed")) {
            assertThat(readings(store))
                    .isEqualTo(LongStream.rangeClosed(1, 10)
                            .mapToObj(JournalTest::reading)
                            .toList());
        }
        assertThat(status.get().dropped()).isZero();
    }

    @Test
    void aFlippedBitAnywhereIsNeverANumberAndCostsOneFrameAtMost() throws IOException {
        Path journal = killedAfter(5);
        List<Frame> whole = frames(journal);
        Random random = new Random(1);

        for (int offset = 0; offset < Files.size(journal); offset++) {
            int bit = random.nextInt(Byte.SIZE);
            StoreFiles.flipBit(journal, offset, bit);
            List<Frame> left = frames(journal);
            List<Entry> entries =
                    left.stream().filter(Frame::isPoll).map(Frame::entry).toList();
            assertThat(entries).allMatch(entry -> entry.event().equals(reading(entry.id())));
            assertThat(left.size())
                    .as("without the list of names, no reading can be read")
                    .isGreaterThanOrEqualTo(whole.size() - (entries.isEmpty() ? 5 : 1));
            StoreFiles.flipBit(journal, offset, bit);
        }
    }

    @Test
    void aDamagedReadingIsCounted() throws IOException {
        Path journal = killedAfter(100);
        StoreFiles.flipBit(journal, (int) Files.size(journal) / 2, 0);

        try (Store store = open("killed")) {
            assertThat(readings(store)).hasSize(99);
        }
        assertThat(status.get().dropped()).isEqualTo(1);
    }

    @Test
    void aJournalWithoutAHeaderIsSetAside() throws IOException {
        Path journal = killedAfter(10);
        StoreFiles.flipBit(journal, 3, 0);
        StoreFiles.flipBit(journal, 20, 0);

        open("killed").close();

        assertThat(status.get().fault()).contains("set aside");
    }

    @Test
    void readersSeeEachReadingOnceWhileFilesAreEmptiedAndOverwritten() {
        try (Store store = open("live", 640_000)) {
            long delivered = 0;
            for (long seq = 1; seq <= 6000; seq++) {
                store.append(reading(seq));
                if (seq % 150 == 0) {
                    store.committed().await();
                    assertThat(summarised(store)).isEqualTo(seq);
                    Page page = store.read(Lane.READINGS, delivered, 140).await();
                    assertThat(page.entries().stream().map(Entry::event))
                            .isEqualTo(LongStream.rangeClosed(delivered + 1, delivered + 140)
                                    .mapToObj(JournalTest::reading)
                                    .toList());
                    delivered = page.through();
                    store.advance("main", Lane.READINGS, delivered);
                }
            }
            assertThat(folder.resolve("live/journal-0").toFile().length()).isBetween(40_000L, 200_000L);
        }
        assertThat(folder.resolve("live/journal-0")).doesNotExist();
    }

    private static List<Frame> frames(Path journal) throws IOException {
        List<Frame> frames = new ArrayList<>();
        JournalFile.read(journal).orElseThrow().scan(0, Integer.MAX_VALUE, frames::add);
        return frames;
    }
}
