package dev.meterwire.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.DriverBench;
import dev.meterwire.device.Model;
import dev.meterwire.device.Models;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Value;
import dev.meterwire.store.History;
import dev.meterwire.store.HistoryQuery;
import dev.meterwire.store.Lane;
import dev.meterwire.store.StateChange;
import dev.meterwire.store.Store;
import dev.meterwire.store.StoreConfig;
import dev.meterwire.store.SummaryRow;
import dev.meterwire.testing.Program;
import dev.meterwire.testing.VirtualTime;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The benchmark's case {@code history}: the time of a chart's query, the size on the disk, and an export's memory. */
final class HistoryCases {
    private static final long MINUTE = 60_000;
    private static final long HOUR = 60 * MINUTE;
    private static final long DAY = 24 * HOUR;
    private static final long ROOM_FOR_ALL = 20_000_000_000L;
    private static final String DEVICE = "d0";

    /** What the console asks for: a range, and a step that gives it some hundreds of rows. */
    private record Chart(String name, long range, long step) {}

    private static final List<Chart> CHARTS = List.of(
            new Chart("an hour", HOUR, 5000),
            new Chart("a day", DAY, 2 * MINUTE),
            new Chart("a week", 7 * DAY, 15 * MINUTE),
            new Chart("a month", 31 * DAY, HOUR),
            new Chart("a year", 365 * DAY, 12 * HOUR));

    private final long now = System.currentTimeMillis();
    private final List<Map<String, Value>> polls = new ArrayList<>();
    private final StoreConfig config;

    private HistoryCases(Bench bench) {
        config = new StoreConfig(
                bench.folder.resolve("data"),
                ROOM_FOR_ALL,
                StoreConfig.DEFAULT_SYNC,
                StoreConfig.DEFAULT_ARCHIVE_RETENTION);
        VirtualTime time = new VirtualTime();
        Model model = Models.find("azhk3122").orElseThrow();
        DriverBench analyzer =
                new DriverBench(time, model, 1, "", model.simulator(1, time).orElseThrow()).online();
        while (polls.size() < 1009) {
            polls.add(analyzer.poll());
            time.advanceMillis(1000);
        }
    }

    static void yearOfEight(Bench bench) {
        HistoryCases site = new HistoryCases(bench);
        site.fill(0, 8, 365 * DAY);
        site.charts("A year of 8 devices");
    }

    static void monthOfMany(Bench bench) {
        HistoryCases site = new HistoryCases(bench);
        site.fill(0, 24, 31 * DAY);
        site.charts("A month of 24 devices");
        site.fill(24, 256, 31 * DAY);
        site.charts("A month of 256 devices");
    }

    static void disk(Bench bench) {
        HistoryCases site = new HistoryCases(bench);
        site.add(site.readings(DEVICE, site.now - DAY, site.now, 1000));
        try (var database = DriverManager.getConnection(
                        "jdbc:sqlite:" + site.config.folder().resolve("store.db"));
                Statement query = database.createStatement()) {
            for (Map.Entry<String, Integer> table :
                    new TreeMap<>(Map.of("polls", 86_400, "minutes", 1440, "hours", 24)).entrySet()) {
                ResultSet size = query.executeQuery(
                        "SELECT sum(pgsize) FROM dbstat WHERE name LIKE 'history_" + table.getKey() + "%'");
                Benchmark.show(
                        "An AZhK's history: size of each of its " + table.getKey(),
                        size.next() ? size.getDouble(1) / table.getValue() : 0,
                        "B");
            }
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    /**
     * What emptying the journal writes, which is too rare for the case {@code flash} to see in its minute. Six hours of
     * delivered readings go through at once, so the journal's own pages hardly count.
     */
    static void transfers(Bench bench, int devices, long interval) {
        HistoryCases site = new HistoryCases(bench);
        Usage self = new Usage(ProcessHandle.current().pid());
        StoreConfig unsynced = new StoreConfig(site.config.folder(), ROOM_FOR_ALL, Duration.ofHours(1), Duration.ZERO);
        try (Store store = Store.open(unsynced, Set.of("main"), InstantSource.system(), status -> {})) {
            long before = self.bytesWritten();
            for (long ts = site.now - 6 * HOUR; ts < site.now; ts += interval) {
                for (int device = 0; device < devices; device++) {
                    site.readings("d" + device, ts, ts + interval, interval).forEach(store::append);
                }
                store.committed().await();
                store.advance("main", Lane.READINGS, store.head(Lane.READINGS));
            }
            Benchmark.show(
                    devices + " AZhK every " + interval + " ms: history and database",
                    (self.bytesWritten() - before) * 4 / 1e9,
                    "GB a day");
        }
    }

    static void export(Bench bench) throws IOException {
        HistoryCases site = new HistoryCases(bench);
        site.add(site.readings(DEVICE, site.now - 1_000_000 * 80L, site.now, 80));
        Files.writeString(
                bench.folder.resolve("site.yaml"),
                "agent: {id: bench}\nlines: [{id: l, port: none, baud: 9600, devices: [{id: d0, model: azhk3122, address: 1}]}]\n");
        for (String file : List.of("out.csv", "out.xlsx")) {
            double few = peakOfExport(bench, site.now - 100 * 80L, file);
            long began = System.nanoTime();
            double million = peakOfExport(bench, site.now - DAY, file);
            Benchmark.show("A million readings to " + file + ": time", (System.nanoTime() - began) / 1e9, "s");
            Benchmark.show("A million readings to " + file + ": memory added", million - few, "MB");
        }
    }

    private static double peakOfExport(Bench bench, long from, String file) throws IOException {
        try (Program export = Program.start(
                bench.folder,
                Path.of("target/meterwire").toAbsolutePath().toString(),
                "history",
                "-c",
                "site.yaml",
                DEVICE,
                "--from",
                Long.toString(from),
                "-o",
                file,
                "--overwrite")) {
            double peak = 0;
            try {
                while (ProcessHandle.of(export.pid()).isPresent()) {
                    peak = Math.max(peak, new Usage(export.pid()).peakMegabytes());
                    Bench.pass(Duration.ofMillis(5));
                }
            } catch (UncheckedIOException ended) {
                // Its last peak has been read.
            }
            assertThat(export.exitStatus()).isZero();
            return peak;
        }
    }

    /** Gives each table as many rows as a site would have, from far fewer polls. Devices take turns, as they do there. */
    private void fill(int firstDevice, int endDevice, long age) {
        add(LongStream.iterate(now - age, hour -> hour < now, hour -> hour + HOUR)
                .boxed()
                .flatMap(hour -> {
                    long interval = now - hour > 31 * DAY ? 30 * MINUTE : now - hour > HOUR ? MINUTE : 1000;
                    return IntStream.range(firstDevice, endDevice)
                            .boxed()
                            .flatMap(device -> readings("d" + device, hour, hour + HOUR, interval));
                }));
    }

    private Stream<Reading> readings(String device, long from, long to, long interval) {
        return LongStream.range(from / interval, to / interval)
                .mapToObj(seq -> new Reading(device, seq, seq * interval, polls.get((int) (seq % polls.size()))));
    }

    private void add(Stream<Reading> readings) {
        try (Store store = Store.open(config, Set.of(), InstantSource.system(), status -> {})) {
            store.addHistory(readings).await();
        }
    }

    private void charts(String site) {
        for (Chart chart : CHARTS) {
            HistoryQuery query = new HistoryQuery(DEVICE, List.of(), now - chart.range(), now);
            long[] nanos = LongStream.range(0, 9)
                    .map(run -> timeOf(query, chart))
                    .sorted()
                    .toArray();
            Benchmark.show(site + ": a chart of " + chart.name(), nanos[nanos.length / 2] / 1e6, "ms");
        }
    }

    private long timeOf(HistoryQuery query, Chart chart) {
        long began = System.nanoTime();
        History history = History.of(config);
        try (Stream<SummaryRow> rows = history.summaries(query, Duration.ofMillis(chart.step()), ZoneOffset.UTC);
                Stream<StateChange> changes = history.changes(query)) {
            assertThat(rows.count()).isPositive();
            assertThat(changes.count()).isPositive();
        }
        return System.nanoTime() - began;
    }
}
