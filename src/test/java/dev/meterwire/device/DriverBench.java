package dev.meterwire.device;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.event.Action;
import dev.meterwire.event.Description;
import dev.meterwire.event.Exchanged;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Snapshot;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.Match;
import dev.meterwire.protocol.ReplyParser;
import dev.meterwire.protocol.Request;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.runtime.Clock;
import dev.meterwire.testing.VirtualTime;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.YamlFile;
import io.vertx.core.Future;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** A driver wired straight to a simulator, in virtual time: the channel of a line with nothing else on it. */
public final class DriverBench implements Channel {
    /** An archive record as the driver published it. */
    public record Archived(String kind, LocalDateTime period, long ts, Map<String, Value> values, String position) {}

    public final VirtualTime time;
    public final Blueprint blueprint;
    public final Driver driver;
    public final List<Request> requests = new ArrayList<>();
    public final List<Map<String, Value>> readings = new ArrayList<>();
    public final Map<Snapshot.Kind, Map<String, Value>> snapshots = new EnumMap<>(Snapshot.Kind.class);
    public final List<Archived> archive = new ArrayList<>();
    public Simulator instrument;
    public SerialFormat tunedTo;

    private final Access access;
    private final SerialFormat format;
    private final Map<Chore, Long> due = new HashMap<>();

    public DriverBench(VirtualTime time, Model model, int address, String options, Simulator instrument) {
        this(time, model, address, options, instrument, "");
    }

    public DriverBench(
            VirtualTime time, Model model, int address, String options, Simulator instrument, String position) {
        Section device = YamlFile.parse(options.isEmpty() ? "{}" : options, Path.of("device.yaml"), Map.of());
        this.time = time;
        this.blueprint = model.configure(address, device);
        this.access = Access.read(device, blueprint);
        this.driver = blueprint.newDriver(position);
        this.instrument = instrument;
        this.format = new SerialFormat(
                model.wiring().baud(), SerialFormat.Parity.NONE, model.wiring().stopBits());
        this.tunedTo = format;
    }

    /** Identifies the instrument and makes the chores due, as coming online does. */
    public DriverBench online() {
        finish(driver.identify(this));
        driver.chores().forEach(this::wake);
        return this;
    }

    public Map<String, Value> poll() {
        return finish(driver.poll(this));
    }

    /** Runs the chores that are due until none is, and says how many steps that took. */
    public int runChores() {
        int steps = 0;
        for (boolean worked = true; worked; ) {
            worked = false;
            for (Chore chore : driver.chores()) {
                if (due.getOrDefault(chore, Long.MAX_VALUE) <= clock().nanos()) {
                    assertThat(++steps).as("the chores come to rest").isLessThan(100_000);
                    Duration wait = finish(chore.run(this).otherwise(Duration.ofSeconds(5)));
                    due.put(chore, clock().nanos() + wait.toNanos());
                    worked = true;
                }
            }
        }
        return steps;
    }

    /** Takes pairs of a point's name and a value as a person would type it. */
    public Outcome set(String... pairs) {
        return outcome(() -> {
            Description offered = access.apply(driver.describe());
            Map<String, Value> values = typed(pairs);
            values.replaceAll((name, value) -> offered.point(name).orElseThrow().accept(value));
            return driver.write(values).body().apply(this);
        });
    }

    public Outcome run(String action, String... pairs) {
        return outcome(() -> start(action, pairs));
    }

    public Future<Outcome> start(String action, String... pairs) {
        Action declared = access.apply(driver.describe()).action(action).orElseThrow();
        return driver.run(action, declared.accept(typed(pairs))).body().apply(this);
    }

    /** The frames, in hex, of the requests that can change the instrument. */
    public List<String> writes() {
        return requests.stream()
                .filter(Request::writes)
                .map(request -> Bytes.hex(request.frame()))
                .toList();
    }

    @Override
    public Future<byte[]> ask(Request request) {
        requests.add(request);
        byte[] answer = instrument.answer(request.frame()).orElse(new byte[0]);
        ReplyParser parser = new ReplyParser(request, false);
        Match.Reply reply = parser.feed(answer).or(parser::finish).orElse(null);
        if (reply instanceof Match.Refusal refusal) {
            return Future.failedFuture(ExchangeException.refused(refusal));
        }
        if (reply instanceof Match.Data data) {
            return Future.succeededFuture(data.bytes());
        }
        if (parser.heardAnything()) {
            return Future.failedFuture(ExchangeException.unusable("no reply among the bytes"));
        }
        return request.expectsReply()
                ? Future.failedFuture(new ExchangeException(Exchanged.Ending.SILENCE, "no reply"))
                : Future.succeededFuture(new byte[0]);
    }

    @Override
    public Clock clock() {
        return time.clock();
    }

    @Override
    public Description offered() {
        return access.apply(driver.describe());
    }

    @Override
    public SerialFormat format() {
        return format;
    }

    @Override
    public boolean canRetune() {
        return true;
    }

    @Override
    public void retune(SerialFormat other) {
        tunedTo = other;
    }

    @Override
    public void publish(Map<String, Value> reading) {
        readings.add(reading);
    }

    @Override
    public void publish(Snapshot.Kind kind, Map<String, Value> values) {
        snapshots.put(kind, Map.copyOf(values));
    }

    @Override
    public void publishArchive(String kind, LocalDateTime period, long ts, Map<String, Value> values, String position) {
        archive.add(new Archived(kind, period, ts, values, position));
    }

    @Override
    public void wake(Chore chore) {
        due.put(chore, clock().nanos());
    }

    private Outcome outcome(Supplier<Future<Outcome>> command) {
        try {
            return finish(command.get());
        } catch (Rejection rejection) {
            return rejection.outcome();
        }
    }

    private <T> T finish(Future<T> future) {
        for (int step = 0; !future.isComplete(); step++) {
            assertThat(step).as("it ends within an hour").isLessThan(360_000);
            time.advance(Duration.ofMillis(10));
        }
        if (future.failed()) {
            throw (RuntimeException) future.cause();
        }
        return future.result();
    }

    private static Map<String, Value> typed(String... pairs) {
        Map<String, Value> values = new LinkedHashMap<>();
        for (int at = 0; at < pairs.length; at += 2) {
            values.put(pairs[at], Value.of(pairs[at + 1]));
        }
        return values;
    }
}
