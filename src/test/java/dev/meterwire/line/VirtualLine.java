package dev.meterwire.line;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.config.ConfigReader;
import dev.meterwire.device.Simulator;
import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.event.Checkpoint;
import dev.meterwire.event.Command;
import dev.meterwire.event.DeviceStatus;
import dev.meterwire.event.Dispatch;
import dev.meterwire.event.Event;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Result;
import dev.meterwire.json.CommandJson;
import dev.meterwire.line.link.Link;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.Request;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.runtime.Clock;
import dev.meterwire.testing.VirtualTime;
import dev.meterwire.yaml.YamlFile;
import io.vertx.core.Future;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A whole line in virtual time: a wire paced by its baud rate, simulated instruments, and a record of all that happened. */
final class VirtualLine implements Link {
    /** A request as the instruments heard it. */
    record Heard(long at, byte[] frame, long silenceBefore, SerialFormat format) {
        int address() {
            return frame[0] & 0xFF;
        }

        boolean isWrite() {
            return Set.of(6, 15, 16).contains((int) frame[1]);
        }
    }

    /** Bytes that start after a pause. */
    record Burst(long pauseMillis, byte[] bytes) {}

    final VirtualTime time = new VirtualTime();
    final Map<String, Simulator> instruments = new LinkedHashMap<>();
    final Set<String> dead = new HashSet<>();
    final List<Heard> heard = new ArrayList<>();
    final List<Event> events = new ArrayList<>();
    LineConfig config;
    Line line;
    BiFunction<Heard, byte[], List<Burst>> wire = (request, reply) -> List.of(new Burst(0, reply));
    boolean echo;
    boolean plugged = true;
    boolean remote;
    int openings;
    int settingsRestored;
    Future<Void> opened = Future.succeededFuture();

    private final Clock clock = time.clock();
    private final LateReplies late = new LateReplies("line", clock::nanos);
    private Listener listener;
    private long quietSince = Long.MIN_VALUE / 2;

    /** @param devices each as a YAML flow mapping without its braces */
    VirtualLine(String... devices) {
        this(Map.of("port", "virtual"), devices);
    }

    VirtualLine(Map<String, String> lineKeys, String... devices) {
        String keys = lineKeys.entrySet().stream()
                .map(key -> key.getKey() + ": " + key.getValue())
                .collect(Collectors.joining(", "));
        String list = Stream.of(devices).map(device -> "{" + device + "}").collect(Collectors.joining(", "));
        Path file = Path.of("line.yaml");
        config = ConfigReader.read(
                        YamlFile.parse("lines: {id: line, " + keys + ", devices: [" + list + "]}", file, Map.of()),
                        file)
                .lines()
                .get(0);
        config.devices()
                .forEach(device -> device.model()
                        .simulator(device.address(), time)
                        .ifPresent(simulator -> instruments.put(device.id(), simulator)));
        line = newLine();
    }

    static VirtualLine ofControllers(int count, String options) {
        return new VirtualLine(IntStream.rangeClosed(1, count)
                .mapToObj(n -> "id: gas" + n + ", model: rrg12, address: " + n + ", " + options)
                .toArray(String[]::new));
    }

    VirtualLine start() {
        line.start();
        return run(1000);
    }

    /** Stops the line and starts another on the same port, as a reload does. */
    void restart() {
        Future<Void> stopped = line.stop(false);
        while (!stopped.isComplete()) {
            run(1);
        }
        line = newLine();
        line.start();
    }

    VirtualLine run(long millis) {
        time.advanceMillis(millis);
        return this;
    }

    /** Forgets what has happened so far. */
    VirtualLine clear() {
        heard.clear();
        events.clear();
        return this;
    }

    Rrg12Simulator controller(String id) {
        return (Rrg12Simulator) instruments.get(id);
    }

    Command send(String device, String json) {
        return send(device, json, Origin.of(Origin.Kind.BROKER, "main"), 5000, false);
    }

    Command send(String device, String json, Origin origin, long lifeMillis, boolean repeat) {
        Command command = CommandJson.command(device, json.replace('\'', '"').getBytes(UTF_8), origin);
        line.submit(new Dispatch(
                "line", command, clock.nanos() + Duration.ofMillis(lifeMillis).toNanos(), repeat));
        return command;
    }

    /** Sends a command, lets ten seconds pass, and gives its verdict. */
    String ask(String device, String json) {
        Command command = send(device, json);
        return run(10_000).verdict(command);
    }

    /** Asserts that the command has exactly one result. */
    String verdict(Command command) {
        List<Result> results = all(Result.class).stream()
                .filter(result -> result.command().equals(command))
                .toList();
        assertThat(results).as("results of %s", command.order().summary()).hasSize(1);
        return results.get(0).outcome().verdict();
    }

    <E extends Event> List<E> all(Class<E> type) {
        return events.stream().filter(type::isInstance).map(type::cast).toList();
    }

    List<Reading> readings(String device) {
        return all(Reading.class).stream()
                .filter(reading -> reading.device().equals(device))
                .toList();
    }

    /** "online", or the reason for being offline. */
    List<String> statuses(String device) {
        return all(DeviceStatus.class).stream()
                .filter(status -> status.device().equals(device))
                .map(status -> status.online() ? "online" : status.reason())
                .toList();
    }

    /** Without address and checksum. */
    List<String> writes() {
        return heard.stream()
                .filter(Heard::isWrite)
                .map(write -> Bytes.hex(Arrays.copyOfRange(write.frame(), 1, write.frame().length - 2)))
                .toList();
    }

    boolean isOpen() {
        return listener != null;
    }

    /** Shows the watcher every answer that a driver gets from now on: its data, or the words of an exception reply. */
    void onAnswer(BiConsumer<Request, Object> watcher) {
        config = new LineConfig(
                config.id(),
                config.port(),
                config.format(),
                config.direction(),
                config.devices().stream()
                        .map(device -> device.attended(WatchedDrivers.of(device.blueprint(), watcher), device.poll()))
                        .toList(),
                "");
        line = newLine();
    }

    void unplug() {
        plugged = false;
        listener.lost("unplugged");
    }

    void noise(byte[] bytes) {
        quietSince = clock.nanos();
        if (listener != null) {
            listener.received(bytes, clock.nanos());
        }
    }

    @Override
    public Future<Void> open(Listener opener) {
        openings++;
        listener = plugged ? opener : null;
        return plugged ? opened : Future.failedFuture("absent");
    }

    @Override
    public void send(byte[] frame, SerialFormat format, long notBefore) {
        clock.at(notBefore, () -> {
            Heard request = new Heard(clock.nanos(), frame, clock.nanos() - quietSince, format);
            heard.add(request);
            long at = request.at() + format.timeOf(frame.length).toNanos();
            quietSince = at;
            if (echo) {
                clock.at(at, () -> noise(frame));
            }
            byte[] reply = instruments.entrySet().stream()
                    .filter(instrument -> !dead.contains(instrument.getKey()))
                    .flatMap(instrument -> instrument.getValue().answer(frame).stream())
                    .findFirst()
                    .orElse(new byte[0]);
            at += config.silence().toNanos();
            for (Burst burst : wire.apply(request, reply)) {
                at += Duration.ofMillis(burst.pauseMillis()).toNanos();
                for (int from = 0; from < burst.bytes().length; from += 16) {
                    byte[] piece = Arrays.copyOfRange(burst.bytes(), from, Math.min(burst.bytes().length, from + 16));
                    at += format.timeOf(piece.length).toNanos();
                    clock.at(at, () -> noise(piece));
                }
            }
        });
    }

    @Override
    public Future<Void> close() {
        listener = null;
        return Future.succeededFuture();
    }

    @Override
    public boolean isRemote() {
        return remote;
    }

    @Override
    public void restoreSettings() {
        settingsRestored++;
    }

    private Line newLine() {
        return new Line(
                config, this, clock, events::add, device -> Checkpoint.START, Safeguards.of(config, clock), late);
    }
}
