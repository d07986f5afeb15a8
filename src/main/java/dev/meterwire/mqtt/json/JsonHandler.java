package dev.meterwire.mqtt.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.event.AlarmRemoved;
import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Command;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.DeviceRemoved;
import dev.meterwire.event.DeviceStatus;
import dev.meterwire.event.Durable;
import dev.meterwire.event.Event;
import dev.meterwire.event.Ids;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Result;
import dev.meterwire.event.Snapshot;
import dev.meterwire.event.StoreStatus;
import dev.meterwire.event.Value;
import dev.meterwire.json.CommandJson;
import dev.meterwire.json.EventJson;
import dev.meterwire.json.Json;
import dev.meterwire.mqtt.Bridge;
import dev.meterwire.mqtt.Dialog;
import dev.meterwire.mqtt.Message;
import dev.meterwire.mqtt.MessageRefusedException;
import dev.meterwire.mqtt.Newest;
import dev.meterwire.mqtt.Results;
import dev.meterwire.mqtt.Session;
import dev.meterwire.store.Entry;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One connection in the format {@code json}. */
final class JsonHandler implements Dialog {
    private static final int STATES_IN_FLIGHT = 64;

    /** Descriptions are large, and must not fill the link ahead of the states. */
    private static final int FACTS_IN_FLIGHT = 16;

    private static final Duration RETRY = Duration.ofSeconds(5);

    /** By then the agent has started all its parts, so whatever it does not know of has been removed. */
    static final Duration SETTLED = Duration.ofSeconds(5);

    private static final int LONGEST_DEVICE_LEVEL = 1000;
    private static final List<String> RETAINED_LEAVES = Stream.concat(
                    Stream.of("status", "meta", "state"),
                    Stream.of(Snapshot.Kind.values()).map(Snapshot.Kind::keyword))
            .toList();
    private static final List<String> ACKNOWLEDGING = List.of(AlarmStatus.ACKNOWLEDGE, "ack");

    private record Encoded(Reading reading, byte[] payload) {}

    /** What the topic {@code store} says. Sizes are left out: they change all the time, and the link may be metered. */
    private record Losses(long dropped, @Nullable String fault) {}

    private final JsonFormat.Options options;
    private final String root;
    private final Session session;
    private final Bridge bridge;
    private final Newest states;
    private final Newest facts;
    private final StateThinner thinner;
    private final AlarmTopics alarms;
    private final HomeAssistantDiscovery discovery;
    /** A reading goes out as the state, and a moment later as telemetry; it is encoded once for both. */
    private final Map<String, Encoded> lastEncoded = new HashMap<>();

    private final Map<String, DeviceMeta> described = new HashMap<>();
    private @Nullable Losses losses;

    JsonHandler(JsonFormat.Options options, Session session, Bridge bridge) {
        this.options = options;
        this.root = options.root();
        this.session = session;
        this.bridge = bridge;
        this.states = new Newest(session, STATES_IN_FLIGHT).retrying(bridge.clock(), RETRY);
        this.facts = new Newest(session, FACTS_IN_FLIGHT).retrying(bridge.clock(), RETRY);
        this.thinner = new StateThinner(
                options.stateInterval(),
                bridge.clock(),
                reading -> states.put(topic(reading.device(), "state"), () -> remember(reading)));
        this.alarms = new AlarmTopics(options, session, bridge);
        this.discovery = new HomeAssistantDiscovery(
                options, bridge, new Newest(session, FACTS_IN_FLIGHT).retrying(bridge.clock(), RETRY));
    }

    @Override
    public Optional<Message> will() {
        return Optional.of(Message.retained(root + "status", agentStatus("offline")));
    }

    @Override
    public List<String> subscriptions() {
        return bridge.mayCommand() ? List.of(root + "+/set/+", root + "+/command") : List.of();
    }

    @Override
    public List<String> optionalSubscriptions() {
        List<String> filters = new ArrayList<>();
        if (bridge.mayCommand()) {
            filters.addAll(List.of(root + "heartbeat", root + "+/heartbeat"));
            ACKNOWLEDGING.forEach(leaf -> filters.add(topic(AlarmStatus.DEVICE, "+/" + leaf)));
        }
        discovery.birthTopic().ifPresent(filters::add);
        return filters;
    }

    /** Everything retained is published anew: the broker may have restarted and forgotten it. */
    @Override
    public Future<Void> opened() {
        alarms.opened();
        publishRetained();
        bridge.clock().after(SETTLED, () -> {
            alarms.removeUnknown();
            discovery.withdrawUnknown();
        });
        return Future.succeededFuture();
    }

    @Override
    public void resultsDelivered() {
        alarms.backlogDelivered();
    }

    @Override
    public void repeatRetained(boolean descriptions) {
        if (descriptions) {
            described.clear();
        }
        losses = null;
        publishRetained();
        alarms.repeat();
    }

    @Override
    public void changed(Event event) {
        if (event instanceof Reading reading) {
            thinner.take(reading);
        } else if (event instanceof DeviceMeta meta && meta.identified()) {
            describe(meta);
        } else if (event instanceof DeviceStatus status) {
            // A device that never answers is described too, as far as it can be; one that does is not described twice.
            bridge.site().device(status.device()).ifPresent(device -> describe(device.meta()));
            facts.put(topic(status.device(), "status"), () -> Json.object(EventJson.of(status)));
            thinner.hurry(status.device());
        } else if (event instanceof Snapshot snapshot) {
            facts.put(topic(snapshot.device(), snapshot.kind().keyword()), () -> Json.object(EventJson.of(snapshot)));
        } else if (event instanceof DeviceRemoved removed) {
            forget(removed.device());
        } else if (event instanceof StoreStatus status) {
            report(new Losses(status.dropped(), status.fault()));
        } else if (event instanceof AlarmStatus alarm) {
            alarms.changed(alarm);
        } else if (event instanceof AlarmRemoved removed) {
            alarms.remove(removed.id());
        }
    }

    @Override
    public void commandEnded(Result result) {
        thinner.hurry(result.command().device());
    }

    @Override
    public Future<Void> deliver(List<Entry> entries) {
        List<Future<Void>> acknowledged = new ArrayList<>(entries.size());
        for (Entry entry : entries) {
            acknowledged.add(publish(entry.event()).recover(this::setAsideIfTooLarge));
        }
        return Future.all(acknowledged).mapEmpty();
    }

    @Override
    public void received(Message message) {
        if (message.topic().startsWith(root)) {
            List<String> levels =
                    List.of(message.topic().substring(root.length()).split("/", -1));
            commandIn(levels, message.payload())
                    .filter(command -> command.device().length() <= LONGEST_DEVICE_LEVEL)
                    .ifPresent(command -> bridge.commands().accept(command.replayed(message.retained())));
            if (levels.size() <= 2 && levels.get(levels.size() - 1).equals("heartbeat") && !message.retained()) {
                bridge.reports().heartbeat(levels.size() == 1 ? null : levels.get(0));
            }
        } else if (discovery.birthTopic().filter(message.topic()::equals).isPresent()
                && !message.retained()
                && new String(message.payload(), UTF_8).equals("online")) {
            repeatRetained(true);
        }
    }

    @Override
    public boolean reserves(String topic) {
        String leaf = topic.substring(topic.lastIndexOf('/') + 1);
        boolean ours = RETAINED_LEAVES.contains(leaf)
                || List.of("telemetry", "archive", "store").contains(leaf)
                || topic.startsWith(topic(AlarmStatus.DEVICE, ""));
        return (ours && topic.startsWith(root))
                || (options.discovery() != null && topic.startsWith(options.discovery() + "/"));
    }

    @Override
    public Future<Void> closing() {
        thinner.flush();
        return facts.idle().compose(idle -> session.publish(will().orElseThrow()));
    }

    private Optional<Command> commandIn(List<String> levels, byte[] payload) {
        Origin origin = bridge.origin("");
        if (levels.size() == 3 && levels.get(1).equals("set")) {
            return Optional.of(CommandJson.bare(levels.get(0), levels.get(2), payload, origin));
        }
        if (levels.size() == 2 && levels.get(1).equals("command")) {
            return Optional.of(CommandJson.command(levels.get(0), payload, origin));
        }
        if (levels.size() == 3 && levels.get(0).equals(AlarmStatus.DEVICE) && ACKNOWLEDGING.contains(levels.get(2))) {
            Order order = new Order.Run(AlarmStatus.ACKNOWLEDGE, Map.of("alarm", Value.of(levels.get(1))));
            // The payload may be anything. If it is a command's JSON, its id and its time count.
            Command given = CommandJson.command(AlarmStatus.DEVICE, payload, origin);
            return Optional.of(Command.of(AlarmStatus.DEVICE, order, origin)
                    .withId(given.id())
                    .expiring(given.expires()));
        }
        return Optional.empty();
    }

    private Future<Void> publish(Durable event) {
        if (event instanceof Reading reading) {
            Encoded last = lastEncoded.get(reading.device());
            boolean same = last != null
                    && last.reading().seq() == reading.seq()
                    && last.reading().ts() == reading.ts();
            byte[] payload = last != null && same ? last.payload() : Json.object(EventJson.of(reading));
            return session.publish(Message.of(topic(reading.device(), "telemetry"), payload));
        }
        if (event instanceof ArchiveRecord record) {
            return session.publish(Message.of(topic(record.device(), "archive"), Json.object(EventJson.of(record))));
        }
        return event instanceof AlarmStatus alarm ? alarms.deliver(alarm) : publishResult((Result) event);
    }

    private Future<Void> publishResult(Result result) {
        String device = result.command().device();
        // A name that came another way may not be fit for a topic, and a broker would hang up on it at every retry.
        if (!Ids.isSafe(device) && !(bridge.isOurs(result.command()) && device.matches("[^/+#\\p{C}]*"))) {
            return Future.succeededFuture();
        }
        String topic = topic(device, "result");
        Message message = Message.of(topic, Results.json(session.roomOn(topic), result));
        if (bridge.site().device(device).isPresent() || result.outcome().status() != Outcome.Status.REJECTED) {
            return session.publish(message);
        }
        // Access rules may not cover a mistyped name, and that must not hold up the other results.
        return session.offer(message)
                .recover(failure -> failure instanceof MessageRefusedException
                        ? Future.succeededFuture()
                        : Future.failedFuture(failure));
    }

    private Future<Void> setAsideIfTooLarge(Throwable failure) {
        if (!MessageRefusedException.isTooLarge(failure)) {
            return Future.failedFuture(failure);
        }
        bridge.reports().setAside(1);
        return Future.succeededFuture();
    }

    private void publishRetained() {
        facts.put(root + "status", () -> agentStatus("online"));
        bridge.site().store().ifPresent(this::changed);
        bridge.site().devices().forEach(device -> device.events().forEach(this::changed));
    }

    private byte[] remember(Reading reading) {
        byte[] payload = Json.object(EventJson.of(reading));
        lastEncoded.put(reading.device(), new Encoded(reading, payload));
        return payload;
    }

    private void describe(DeviceMeta meta) {
        if (!meta.equals(described.put(meta.device(), meta))) {
            String topic = topic(meta.device(), "meta");
            facts.put(topic, () -> ShortMeta.within(session.roomOn(topic), meta));
            discovery.announce(meta);
        }
    }

    private void forget(String device) {
        described.remove(device);
        lastEncoded.remove(device);
        thinner.forget(device);
        discovery.withdraw(device);
        RETAINED_LEAVES.forEach(leaf -> (leaf.equals("state") ? states : facts).clear(topic(device, leaf)));
    }

    private void report(Losses now) {
        if (!now.equals(losses)) {
            losses = now;
            long ts = bridge.clock().millis();
            facts.put(
                    root + "store",
                    () -> Json.object(out -> {
                        out.writeNumberField("dropped", now.dropped());
                        out.writeStringField("fault", now.fault());
                        out.writeNumberField("ts", ts);
                    }));
        }
    }

    private static byte[] agentStatus(String state) {
        return Json.object(out -> out.writeStringField("state", state));
    }

    private String topic(String device, String leaf) {
        return options.topic(device, leaf);
    }
}
