package dev.meterwire.device.vkg2;

import dev.meterwire.device.DriverBench;
import dev.meterwire.device.DriverBench.Archived;
import dev.meterwire.device.Simulator;
import dev.meterwire.device.Stubs;
import dev.meterwire.event.Snapshot;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.testing.VirtualTime;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** A VKG-2 whose archives are being collected. Its clock starts at 12:30 on 20 December 2026. */
abstract class ArchiveBench {
    /** The date of its newest record at the start. */
    static final LocalDateTime END = LocalDateTime.parse("2026-12-20T11:00");

    final VirtualTime time = new VirtualTime();
    Vkg2Simulator computer = new Vkg2Simulator(1, time, ZoneOffset.UTC);
    Simulator instrument = request -> computer.answer(request);
    DriverBench bench;

    private String archives;
    private String position = "";

    /** Makes the archive short, by a reset that many hours before its newest record. */
    void holdOnly(int hours) {
        IntStream.rangeClosed(1, 3).forEach(pipe -> computer.reset(pipe, END.minusHours(hours)));
    }

    void start(String kinds) {
        archives = kinds;
        restart();
    }

    /** A new driver, with the position that the store would give it. */
    void restart() {
        if (bench != null) {
            bench.archive.stream()
                    .map(Archived::position)
                    .filter(stored -> !stored.isEmpty())
                    .forEach(stored -> position = stored);
        }
        String options = "{time_zone: UTC, archives: [" + archives + "]}";
        bench = new DriverBench(time, new Vkg2(), 1, options, request -> instrument.answer(request), position).online();
    }

    /** Lets the chores come to rest, and gives the records that they published. */
    List<Archived> collect() {
        int before = bench.archive.size();
        bench.runChores();
        return List.copyOf(bench.archive.subList(before, bench.archive.size()));
    }

    /** Lets time pass with the chores running, and gives the records that they published. */
    List<Archived> watch(Duration duration) {
        List<Archived> records = new ArrayList<>();
        for (long minute = 0; minute < duration.toMinutes(); minute++) {
            time.advance(Duration.ofMinutes(1));
            records.addAll(collect());
        }
        return records;
    }

    /** Answers by {@code reply} the archive requests that start so, while a date that passes the test is sought. */
    void intercept(Predicate<LocalDateTime> dates, String start, Simulator reply) {
        AtomicReference<LocalDateTime> sought = new AtomicReference<>();
        instrument = request -> {
            String hex = Bytes.hex(request);
            if (hex.startsWith("01 10 0B")) {
                sought.set(Dates.decode(Arrays.copyOfRange(request, 7, 15), 0).orElseThrow());
            }
            return (hex.startsWith(start) && dates.test(sought.get()) ? reply : computer).answer(request);
        };
    }

    long datesAsked() {
        return Stubs.sent(bench).stream()
                .filter(request -> request.startsWith("01 10 0B"))
                .count();
    }

    Map<String, String> progress() {
        return Stubs.shown(bench.snapshots.get(Snapshot.Kind.ARCHIVE_PROGRESS));
    }

    static List<LocalDateTime> periods(List<Archived> records) {
        return records.stream().map(Archived::period).toList();
    }

    /** Every hour from one offset from {@link #END} to another, both included. */
    static List<LocalDateTime> hours(int from, int to) {
        return IntStream.rangeClosed(from, to).mapToObj(END::plusHours).toList();
    }
}
