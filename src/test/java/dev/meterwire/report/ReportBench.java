package dev.meterwire.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Description;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reason;
import dev.meterwire.store.Store;
import dev.meterwire.store.StoreConfig;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** A real store at a fixed moment, and an instrument that holds the records that a test gives it. */
final class ReportBench implements Instrument, AutoCloseable {
    static final ZoneOffset ZONE = ZoneOffset.ofHours(3);

    final Store store;
    final List<ArchiveRecord> inInstrument = new ArrayList<>();
    final List<String> asked = new ArrayList<>();
    boolean online = true;
    private final Description description;
    private final Clock clock;

    ReportBench(Path folder, Description description, LocalDateTime now) {
        this.description = description;
        this.clock = Clock.fixed(now.toInstant(ZONE), ZONE);
        this.store = Store.open(StoreConfig.in(folder), Set.of(), clock, status -> {});
    }

    Report make(String device, ReportPeriod period, Language language) throws IOException, InterruptedException {
        store.committed().await();
        return new Reports(device, store.history(), this, clock).make(period, language, (share, text) -> {});
    }

    static List<String> lines(Report report) {
        return new String(ReportFormat.CSV.write(report), UTF_8).lines().toList();
    }

    @Override
    public Description description() {
        return description;
    }

    @Override
    public Outcome readArchive(String kind, LocalDateTime from, LocalDateTime to, Consumer<ArchiveRecord> records) {
        if (!online) {
            return Outcome.rejected(Reason.OFFLINE, "no reply");
        }
        asked.add(kind + " " + from + " " + to);
        inInstrument.stream()
                .filter(record -> record.kind().equals(kind)
                        && !record.period().isBefore(from)
                        && !record.period().isAfter(to))
                .forEach(records);
        return Outcome.applied("read", Map.of());
    }

    @Override
    public void close() {
        store.close();
    }
}
