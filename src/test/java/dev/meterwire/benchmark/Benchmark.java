package dev.meterwire.benchmark;

import static dev.meterwire.testing.Eventually.eventually;
import static java.util.Objects.requireNonNull;

import dev.meterwire.device.DriverBench;
import dev.meterwire.device.Model;
import dev.meterwire.device.Models;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.store.Store;
import dev.meterwire.store.StoreConfig;
import dev.meterwire.testing.VirtualTime;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Measures the packaged agent; docs/performance.md explains the figures. The arguments choose cases. */
public final class Benchmark {
    private static final SerialFormat SLOW = new SerialFormat(19_200, SerialFormat.Parity.NONE, 1);
    private static final SerialFormat FAST = new SerialFormat(115_200, SerialFormat.Parity.NONE, 2);
    private static final Duration WARM_UP = Duration.ofSeconds(10);
    private static final Duration MEASURED = Duration.ofSeconds(15);
    private static final int DEVICES_ON_A_LINE = 16;

    private interface Case {
        void run(Bench bench) throws IOException;
    }

    private Benchmark() {}

    public static void main(String[] arguments) throws IOException {
        Map<String, List<Case>> cases = new TreeMap<>();
        cases.put("line", List.of(Benchmark::slowLine, Benchmark::fastLine));
        cases.put("command", List.of(Benchmark::command));
        cases.put("scale", List.of(bench -> scale(bench, 256, 2), bench -> scale(bench, 2560, 1)));
        cases.put("replay", List.of(bench -> replay(bench, 100_000), bench -> replay(bench, 1_000_000)));
        cases.put(
                "flash",
                List.of(
                        bench -> flash(bench, 1, "10s"),
                        bench -> flash(bench, 5, "1s"),
                        bench -> flash(bench, 8, "200ms"),
                        bench -> HistoryCases.transfers(bench, 5, 1000),
                        bench -> HistoryCases.transfers(bench, 8, 200)));
        cases.put("networks", List.of(NetworkCases::modbusTcp, NetworkCases::callingModems));
        cases.put("history", List.of(HistoryCases::disk, HistoryCases::export, HistoryCases::yearOfEight));
        cases.put("history-256", List.of(HistoryCases::monthOfMany));
        cases.put("interlock", List.of(ProcessCases::interlock));
        cases.put("endurance", List.of(Benchmark::endurance));
        for (String name : String.join(",", arguments).split(",", -1)) {
            for (Case each : requireNonNull(cases.get(name), () -> "the cases are " + cases.keySet())) {
                try (Bench bench = new Bench()) {
                    each.run(bench);
                }
            }
        }
    }

    private static void slowLine(Bench bench) throws IOException {
        bench.line("rrg12", 8, SLOW, "0ms");
        long began = System.nanoTime();
        Usage agent = bench.start("");
        show("Start to first stored reading at the broker", (System.nanoTime() - began) / 1e9, "s");
        Bench.pass(WARM_UP);
        Duration poll = SLOW.timeOf(21).plus(SLOW.frameGap()).plusMillis(25);
        show("8 RRG-12: share of the wire's limit", bench.rate(MEASURED) * poll.toNanos() / 1e9, "");
        show("8 RRG-12: resident memory", agent.residentMegabytes(), "MB");
    }

    private static void fastLine(Bench bench) throws IOException {
        bench.line("azhk3122", 8, FAST, "0ms");
        bench.start("");
        Bench.pass(WARM_UP);
        Queue<Long> delays = new ConcurrentLinkedQueue<>();
        bench.sink.onState(() -> delays.add(System.nanoTime() - bench.repliedAt.get()));
        Duration poll = FAST.timeOf(75).plus(FAST.frameGap().multipliedBy(2));
        show("8 AZhK at 115200: share of the wire's limit", bench.rate(MEASURED) * poll.toNanos() / 1e9, "");
        percentiles("Reply to broker", delays);
    }

    private static void command(Bench bench) throws IOException {
        bench.line("rrg12", 1, SLOW, "1h");
        bench.start("");
        List<Long> delays = new ArrayList<>();
        for (int value = 1; value <= 100; value++) {
            Bench.pass(Duration.ofMillis(150));
            long sentAt = System.nanoTime();
            bench.sink.publish("meterwire/bench/d0-1/set/setpoint", Integer.toString(value));
            Bench.pass(Duration.ofMillis(20));
            delays.add(eventually().until(bench.writtenAt::get, at -> at > sentAt) - sentAt);
        }
        percentiles("Command to wire on an idle line", delays);
    }

    private static void scale(Bench bench, int devices, int pollsASecond) throws IOException {
        Usage agent = startMany(bench, devices, pollsASecond);
        // Long enough to deliver the readings that gathered while every device was being described.
        Bench.pass(WARM_UP.multipliedBy(8));
        double cpu = agent.cpuSeconds();
        double rate = bench.rate(MEASURED);
        show(devices + " devices: share of readings due", rate / (devices * pollsASecond), "");
        show(
                devices + " devices: CPU for a reading",
                (agent.cpuSeconds() - cpu) * 1e6 / (rate * MEASURED.toSeconds()),
                "µs");
        show(devices + " devices: resident memory", agent.residentMegabytes(), "MB");
    }

    private static void replay(Bench bench, int readings) throws IOException {
        VirtualTime time = new VirtualTime();
        Model model = Models.find("azhk3122").orElseThrow();
        DriverBench analyzer =
                new DriverBench(time, model, 1, "", model.simulator(1, time).orElseThrow()).online();
        try (Store store =
                Store.open(StoreConfig.in(bench.folder.resolve("data")), Set.of("main"), time, status -> {})) {
            Map<String, Value> values = analyzer.poll();
            for (int seq = 1; seq <= readings; seq++) {
                store.append(new Reading("stored", seq, time.millis() + seq, values));
                if (seq % 200 == 0) {
                    store.committed().await();
                }
            }
        }
        show(readings + " stored readings: size of each", (double) bench.storeBytes() / readings, "B");
        bench.line("rrg12", 1, SLOW, "1h");
        Usage agent = bench.start("replay_rate: 0");
        long began = System.nanoTime();
        double cpu = agent.cpuSeconds();
        eventually().atMost(Duration.ofMinutes(10)).until(() -> bench.sink.telemetry() > readings);
        show(readings + " stored readings: replay", readings * 1e9 / (System.nanoTime() - began), "a second");
        show(readings + " stored readings: CPU for each", (agent.cpuSeconds() - cpu) * 1e6 / readings, "µs");
        show(readings + " stored readings: peak memory", agent.peakMegabytes(), "MB");
    }

    private static void flash(Bench bench, int devices, String poll) throws IOException {
        bench.line("azhk3122", devices, FAST, poll);
        Usage agent = bench.start("");
        Bench.pass(WARM_UP);
        long before = agent.bytesWritten();
        Bench.pass(Duration.ofMinutes(1));
        show(
                devices + " AZhK every " + poll + ": written",
                (agent.bytesWritten() - before) * 24 * 60 / 1e9,
                "GB a day");
    }

    private static void endurance(Bench bench) throws IOException {
        Usage agent = startMany(bench, 256, 2);
        System.out.println("Minute  Readings/s  Resident MB  Threads  Descriptors  Store KB");
        for (int minute = 1; minute <= 30; minute++) {
            double rate = bench.rate(Duration.ofMinutes(1));
            System.out.printf(
                    "%6d %11.1f %12.1f %8d %12d %9d%n",
                    minute,
                    rate,
                    agent.residentMegabytes(),
                    agent.threads(),
                    agent.descriptors(),
                    bench.storeBytes() / 1000);
        }
    }

    private static Usage startMany(Bench bench, int devices, int pollsASecond) throws IOException {
        for (int line = 0; line < devices / DEVICES_ON_A_LINE; line++) {
            bench.line("azhk3122", DEVICES_ON_A_LINE, FAST, 1000 / pollsASecond + "ms");
        }
        return bench.start("");
    }

    static void percentiles(String name, Collection<Long> nanos) {
        List<Long> sorted = List.copyOf(nanos).stream().sorted().toList();
        show(name + ", median", sorted.get(sorted.size() / 2) / 1e6, "ms");
        show(name + ", 95th percentile", sorted.get(sorted.size() * 95 / 100) / 1e6, "ms");
    }

    static void show(String figure, double value, String unit) {
        System.out.printf(Locale.ROOT, "%-55s %12.3f %s%n", figure, value, unit);
    }
}
