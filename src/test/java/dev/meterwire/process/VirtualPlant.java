package dev.meterwire.process;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.config.Config;
import dev.meterwire.config.ConfigReader;
import dev.meterwire.device.Simulator;
import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.event.AgentEvent;
import dev.meterwire.event.BrokerStatus;
import dev.meterwire.event.Cancel;
import dev.meterwire.event.Checkpoint;
import dev.meterwire.event.Command;
import dev.meterwire.event.Dispatch;
import dev.meterwire.event.Event;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Result;
import dev.meterwire.event.Value;
import dev.meterwire.json.CommandJson;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.line.Line;
import dev.meterwire.line.LineConfig;
import dev.meterwire.line.Safeguards;
import dev.meterwire.line.link.Link;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Notes;
import dev.meterwire.runtime.Site;
import dev.meterwire.testing.VirtualTime;
import dev.meterwire.yaml.YamlFile;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import reactor.core.Disposable;
import reactor.core.scheduler.Scheduler;

/** An agent's lines, safeguards, mixers and alarms in virtual time. It can be reloaded, stopped and killed. */
public final class VirtualPlant {
    public final VirtualTime time = new VirtualTime();
    public final List<Event> events = new ArrayList<>();
    /** By port. */
    public final Map<String, List<Simulator>> cables = new LinkedHashMap<>();

    public final Set<Simulator> unpowered = new HashSet<>();
    /** Told of each request that has reached the instruments. If it says false, the reply is lost. */
    public Predicate<byte[]> onRequest = frame -> true;

    public boolean storeWorks = true;
    public Duration commitTime = Duration.ofMillis(2);
    /** Runs once a reload has begun, before its lines have stopped. */
    public Runnable duringReload = () -> {};

    public int writes;

    private final Map<String, Simulator> instruments = new HashMap<>();
    private final Map<String, String> stored = new HashMap<>();
    private Config config;
    private Life life;

    public VirtualPlant(String yaml) {
        config = parse(yaml);
        for (LineConfig line : config.lines()) {
            for (DeviceConfig device : line.devices()) {
                Simulator simulator = device.model().id().equals("rrg12")
                        ? new Rrg12Simulator(device.address(), 101 + instruments.size(), time)
                        : device.model().simulator(device.address(), time).orElseThrow();
                instruments.put(device.id(), simulator);
                cables.computeIfAbsent(line.port().toString(), port -> new ArrayList<>())
                        .add(simulator);
            }
        }
    }

    public static Config parse(String yaml) {
        Path file = Path.of("plant.yaml");
        return ConfigReader.read(YamlFile.parse(yaml, file, Map.of()), file);
    }

    public VirtualPlant start() {
        life = new Life();
        life.startMissing();
        return run(1000);
    }

    public VirtualPlant run(long millis) {
        time.advanceMillis(millis);
        return this;
    }

    /** What was not yet committed is lost with it. */
    public VirtualPlant kill() {
        life.dead = true;
        return this;
    }

    public VirtualPlant stop() {
        life.safeguards.stop();
        life.process.stop();
        life.stopLines(life.lines.keySet(), true);
        return run(100).kill();
    }

    public VirtualPlant reload(String yaml) {
        Config next = parse(yaml);
        List<LineConfig> changed = config.lines().stream()
                .filter(line -> next.lines().stream()
                        .noneMatch(kept -> kept.fingerprint().equals(line.fingerprint())))
                .toList();
        life.process.prepareForReload(
                next.process(),
                changed.stream()
                        .flatMap(line -> line.devices().stream())
                        .map(DeviceConfig::id)
                        .collect(Collectors.toSet()));
        duringReload.run();
        life.stopLines(changed.stream().map(LineConfig::id).toList(), false);
        config = next;
        life.startMissing();
        return this;
    }

    public Rrg12Simulator controller(String id) {
        return (Rrg12Simulator) instruments.get(id);
    }

    public boolean isClosed(String id) {
        return (controller(id).flags() & 0x0C) == 0x08;
    }

    public void swapCables(String one, String other) {
        cables.put(one, cables.put(other, cables.get(one)));
    }

    public void publish(Event event) {
        life.publish(event);
    }

    public void broker(boolean connected) {
        publish(new BrokerStatus(
                "main", connected, connected, null, time.clock().nanos()));
    }

    public Command send(String device, String json) {
        Command command = CommandJson.command(
                device, json.replace('\'', '"').getBytes(UTF_8), Origin.of(Origin.Kind.BROKER, "main"));
        String line = life.site.device(device).orElseThrow().meta().line();
        publish(new Dispatch(
                line, command, time.clock().nanos() + Duration.ofSeconds(5).toNanos(), false));
        return command;
    }

    /** Sends a command, and lets time pass until it has its result. */
    public Outcome ask(String device, String json) {
        return await(send(device, json));
    }

    public Outcome await(Command command) {
        for (int step = 0; step < 30_000 && results(command).isEmpty(); step++) {
            run(20);
        }
        assertThat(results(command))
                .as("results of %s", command.order().summary())
                .hasSize(1);
        return results(command).get(0).outcome();
    }

    public List<Result> results(Command command) {
        return all(Result.class).stream()
                .filter(result -> result.command().ticket() == command.ticket())
                .toList();
    }

    public <E extends Event> List<E> all(Class<E> type) {
        return events.stream().filter(type::isInstance).map(type::cast).toList();
    }

    /** From the device's newest reading, as a person would read it. */
    public String shows(String device, String point) {
        return value(device, point).display();
    }

    public double number(String device, String point) {
        return value(device, point).number().orElseThrow();
    }

    public Site.DeviceView view(String device) {
        return life.site.device(device).orElseThrow();
    }

    private Value value(String device, String point) {
        return view(device).reading().values().get(point);
    }

    /** One run of the agent's process. */
    private final class Life implements Scheduler, Notes {
        final Site site = new Site();
        final Clock clock = new Clock(this, time);
        final Map<String, String> notes = new HashMap<>(stored);
        final Safeguards safeguards = new Safeguards(clock, this);
        final Map<String, Line> lines = new LinkedHashMap<>();
        final ProcessControl process = new ProcessControl(new ProcessContext(
                clock,
                site,
                this::publish,
                safeguards.holds(),
                safeguards.pendingCloses(),
                this,
                id -> Checkpoint.START));
        boolean dead;

        void startMissing() {
            safeguards.configure(config.lines());
            process.configure(config.process());
            for (LineConfig line : config.lines()) {
                if (!lines.containsKey(line.id())) {
                    lines.put(
                            line.id(),
                            new Line(
                                    line,
                                    new Cable(line, clock),
                                    clock,
                                    this::publish,
                                    id -> Checkpoint.START,
                                    safeguards));
                    lines.get(line.id()).start();
                }
            }
        }

        void stopLines(Collection<String> ids, boolean shutdown) {
            Future<?> stopped = Future.join(List.copyOf(ids).stream()
                    .map(id -> lines.remove(id).stop(shutdown))
                    .toList());
            while (!stopped.isComplete()) {
                run(10);
            }
        }

        /** As on the bus, the site knows at once, and the subscribers in their turn. */
        void publish(Event event) {
            site.remember(event);
            events.add(event);
            schedule(() -> {
                if (event instanceof AgentEvent news) {
                    safeguards.hear(news);
                } else if (event instanceof Cancel cancel) {
                    lines.values().forEach(line -> line.cancel(cancel));
                } else if (event instanceof Dispatch dispatch
                        && !dispatch.line().equals(ProcessConfig.LINE)) {
                    Optional.ofNullable(lines.get(dispatch.line())).ifPresent(line -> line.submit(dispatch));
                } else {
                    process.hear(event);
                }
            });
        }

        @Override
        public Disposable schedule(Runnable task) {
            return schedule(task, 0, TimeUnit.NANOSECONDS);
        }

        @Override
        public Disposable schedule(Runnable task, long delay, TimeUnit unit) {
            // Virtual time would run a task without delay before this returns, which an event loop never does.
            return time.clock()
                    .scheduler()
                    .schedule(
                            () -> {
                                if (!dead) {
                                    task.run();
                                }
                            },
                            Math.max(1, unit.toNanos(delay)),
                            TimeUnit.NANOSECONDS);
        }

        @Override
        public long now(TimeUnit unit) {
            return time.clock().scheduler().now(unit);
        }

        @Override
        public Worker createWorker() {
            throw new UnsupportedOperationException();
        }

        @Override
        public Optional<String> get(String name) {
            return Optional.ofNullable(notes.get(name));
        }

        @Override
        public Future<Void> put(String name, String value) {
            notes.put(name, value);
            Promise<Void> committed = Promise.promise();
            clock.after(
                    commitTime,
                    () -> committed.complete(null, commit() ? null : new IOException("the disk is read-only")));
            return committed.future();
        }

        @Override
        public void putSoon(String name, String value) {
            notes.put(name, value);
            clock.after(Duration.ofMillis(35), this::commit);
        }

        @Override
        public void remove(String name) {
            notes.remove(name);
            clock.after(Duration.ofMillis(2), this::commit);
        }

        private boolean commit() {
            if (storeWorks) {
                stored.clear();
                stored.putAll(notes);
            }
            return storeWorks;
        }
    }

    /** A port with its instruments, paced by its baud rate. */
    private final class Cable implements Link {
        private final LineConfig line;
        private final Clock clock;
        private Link.Listener listener;

        Cable(LineConfig line, Clock clock) {
            this.line = line;
            this.clock = clock;
        }

        @Override
        public Future<Void> open(Link.Listener opener) {
            listener = opener;
            return Future.succeededFuture();
        }

        @Override
        public void send(byte[] frame, SerialFormat format, long notBefore) {
            clock.at(notBefore + format.timeOf(frame.length).toNanos(), () -> {
                writes += frame[1] == 3 || frame[1] == 4 ? 0 : 1;
                Optional<byte[]> reply = cables.get(line.port().toString()).stream()
                        .filter(instrument -> !unpowered.contains(instrument))
                        .flatMap(instrument -> instrument.answer(frame).stream())
                        .findFirst();
                if (onRequest.test(frame) && reply.isPresent()) {
                    clock.after(format.timeOf(reply.get().length).plusMillis(20), () -> {
                        if (listener != null) {
                            listener.received(reply.get(), clock.nanos());
                        }
                    });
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
            return false;
        }
    }
}
