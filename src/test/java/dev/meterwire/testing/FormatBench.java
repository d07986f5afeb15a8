package dev.meterwire.testing;

import dev.meterwire.event.Action;
import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.Command;
import dev.meterwire.event.Description;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.DeviceStatus;
import dev.meterwire.event.Durable;
import dev.meterwire.event.Event;
import dev.meterwire.event.Point;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Value;
import dev.meterwire.mqtt.Bridge;
import dev.meterwire.mqtt.Dialog;
import dev.meterwire.mqtt.Format;
import dev.meterwire.mqtt.Message;
import dev.meterwire.mqtt.Session;
import dev.meterwire.runtime.Bus;
import dev.meterwire.store.Entry;
import dev.meterwire.yaml.YamlFile;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A format's dialog in virtual time, over a session whose acknowledgements the test can hold back. */
public final class FormatBench implements Session, Bridge.Notes, Bridge.Reports, AutoCloseable {
    public final VirtualTime time = new VirtualTime();
    public final List<Message> published = new ArrayList<>();
    public final List<Long> publishedAt = new ArrayList<>();
    public final List<Command> commands = new ArrayList<>();
    public final List<String> endings = new ArrayList<>();
    /** The device of each heartbeat, or "all". */
    public final List<String> heartbeats = new ArrayList<>();

    public final List<Boolean> hostStates = new ArrayList<>();
    public int setAside;
    /** The largest payload that the broker takes. */
    public int room = Integer.MAX_VALUE;

    public boolean mayCommand = true;
    public Dialog dialog;

    private final Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
    private final Bus bus = new Bus(vertx);
    private final Map<String, String> notes = new HashMap<>();
    private final Deque<Promise<Void>> unanswered = new ArrayDeque<>();
    private final Map<String, Long> seqs = new HashMap<>();
    private Format.Setup setup;
    private boolean stalled;
    private boolean open;

    /** A flow controller with a point of every kind. */
    public static DeviceMeta meta(String device, Point... more) {
        List<Point> points = new ArrayList<>(List.of(
                Point.number("flow", "%", "Measured flow"),
                Point.number("setpoint", "%", "").range(0, 80).canBeSet(),
                Point.choice("gate", List.of("closed", "regulate"), "").canBeSet(),
                Point.flag("zeroing", ""),
                Point.integer("delay", "s", "").as(Point.Role.SETTING).canBeSet(),
                Point.number("volume", "m³", "").as(Point.Role.ARCHIVE)));
        points.addAll(List.of(more));
        Description description = new Description(
                Map.of("serial", Value.of(1234)), points, List.of(Action.of("zero", Action.Effect.WRITES, "Zeroes")));
        return new DeviceMeta(device, "gas", "rrg12", true, description, Set.of("setpoint", "gate", "zero"));
    }

    /** An alarm on argon's flow. */
    public static AlarmStatus alarm(String id, AlarmStatus.State state, long ts) {
        return new AlarmStatus(
                id,
                state,
                AlarmStatus.Severity.CRITICAL,
                "argon",
                "flow",
                "Too much gas",
                "flow is 90",
                Value.of(90),
                false,
                ts);
    }

    public void configure(Format format, String yaml) {
        setup = format.configure(YamlFile.parse(yaml, Path.of("site.yaml"), Map.of()), "plant");
    }

    /** Makes a new dialog, for a connection that the broker has yet to accept. */
    public void begin() {
        open = false;
        published.clear();
        publishedAt.clear();
        Bridge bridge = new Bridge("main", mayCommand, bus.site(), time.clock(), this, commands::add, this);
        dialog = setup.begin(this, bridge).result();
    }

    public Future<Void> connect() {
        begin();
        open = true;
        return dialog.opened();
    }

    public void tell(Event event) {
        bus.publish(event);
        if (open) {
            dialog.changed(event);
        }
    }

    /** Describes the device, brings it online, and returns its first reading. */
    public Reading online(String device, double flow) {
        tell(meta(device));
        tell(new DeviceStatus(device, true, null, now()));
        return read(device, Value.of(flow));
    }

    public void offline(String device) {
        tell(new DeviceStatus(device, false, "no reply", now()));
    }

    /** A reading a millisecond later. */
    public Reading read(String device, Value flow) {
        time.advanceMillis(1);
        Map<String, Value> values = new LinkedHashMap<>();
        values.put("flow", flow);
        values.put("setpoint", Value.of(10));
        values.put("gate", Value.of("regulate"));
        values.put("zeroing", Value.of(false));
        Reading reading = new Reading(device, seqs.merge(device, 1L, Long::sum), now(), values);
        tell(reading);
        return reading;
    }

    public Future<Void> deliver(Durable... events) {
        return deliver(List.of(events));
    }

    public Future<Void> deliver(List<? extends Durable> events) {
        return dialog.deliver(events.stream().map(event -> new Entry(0, event)).toList());
    }

    public long now() {
        return time.clock().millis();
    }

    /** The broker answers nothing from now on. */
    public void stall() {
        stalled = true;
    }

    /** Answers what is outstanding, but not what that causes. */
    public void answer() {
        for (int waiting = unanswered.size(); waiting > 0; waiting--) {
            unanswered.remove().complete();
        }
    }

    public void resume() {
        stalled = false;
        answer();
    }

    public void hangUp() {
        while (!unanswered.isEmpty()) {
            unanswered.remove().fail("the broker closed the connection");
        }
    }

    @Override
    public Future<Void> publish(Message message) {
        published.add(message);
        publishedAt.add(now());
        return message.acknowledged() ? roundTrip() : Future.succeededFuture();
    }

    @Override
    public Future<Void> roundTrip() {
        if (!stalled) {
            return Future.succeededFuture();
        }
        unanswered.add(Promise.promise());
        return unanswered.getLast().future();
    }

    @Override
    public int roomOn(String topic) {
        return room;
    }

    @Override
    public void heartbeat(String device) {
        heartbeats.add(device == null ? "all" : device);
    }

    @Override
    public void hostOnline(boolean online) {
        hostStates.add(online);
    }

    @Override
    public void setAside(int records) {
        setAside += records;
    }

    @Override
    public void abort(String cause) {
        endings.add("abort: " + cause);
    }

    @Override
    public void leave(String cause) {
        endings.add("leave: " + cause);
    }

    @Override
    public Optional<String> get(String name) {
        return Optional.ofNullable(notes.get(name));
    }

    @Override
    public Future<Void> put(String name, String value) {
        notes.put(name, value);
        return Future.succeededFuture();
    }

    @Override
    public void close() {
        vertx.close().await();
    }
}
