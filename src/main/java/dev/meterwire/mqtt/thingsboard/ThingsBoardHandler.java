package dev.meterwire.mqtt.thingsboard;

import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Command;
import dev.meterwire.event.DeviceEvent;
import dev.meterwire.event.Durable;
import dev.meterwire.event.Event;
import dev.meterwire.event.Freshness;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Result;
import dev.meterwire.mqtt.Bridge;
import dev.meterwire.mqtt.Dialog;
import dev.meterwire.mqtt.Message;
import dev.meterwire.mqtt.Results;
import dev.meterwire.mqtt.Session;
import dev.meterwire.runtime.FaultLog;
import dev.meterwire.store.Entry;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One connection in the format {@code thingsboard}. */
final class ThingsBoardHandler implements Dialog {
    /** By then nobody waits for a reply, and the server may have given its id to another request. */
    static final Duration REPLY_LIFE = Duration.ofMinutes(10);

    private static final Logger LOG = LoggerFactory.getLogger(ThingsBoardHandler.class);

    /** A request that has waited on the server may be of any age. */
    private static final Duration ANY_AGE = Duration.ofDays(365);

    /** The server numbers a device's requests upwards, and starts again when it restarts. */
    private record Numbering(long scope, int newest) {}

    private final RateLimiter limiter;
    private final boolean liveFirst;
    private final Session session;
    private final Bridge bridge;
    private final Outbox outbox;
    private final FaultLog faults;
    private final Map<String, DeviceQueue> queues = new LinkedHashMap<>();
    private final Map<String, Numbering> numberings = new HashMap<>();
    private int heartbeatReplies;

    ThingsBoardHandler(RateLimiter limiter, boolean liveFirst, Session session, Bridge bridge) {
        this.liveFirst = liveFirst;
        this.limiter = limiter;
        this.session = session;
        this.bridge = bridge;
        this.outbox = new Outbox(session, limiter, bridge.clock());
        this.faults = new FaultLog(LOG, "broker " + bridge.broker(), bridge.clock()::nanos);
    }

    /** The server closes the sessions of a gateway's devices when it loses the gateway. */
    @Override
    public Optional<Message> will() {
        return Optional.empty();
    }

    @Override
    public List<String> subscriptions() {
        return bridge.mayCommand() ? List.of(OutgoingMessage.RPC) : List.of();
    }

    @Override
    public Future<Void> opened() {
        bridge.site()
                .devices()
                .forEach(device -> queueOf(device.meta().device()).changed());
        outbox.send();
        return Future.succeededFuture();
    }

    @Override
    public void changed(Event event) {
        if (event instanceof DeviceEvent news && !(event instanceof Durable)) {
            queueOf(news.device()).changed();
            outbox.send();
        } else if (liveFirst && event instanceof Reading reading) {
            queueOf(reading.device()).passBacklog(reading);
            outbox.send();
        }
    }

    /**
     * The server also sends a PUBACK for a message that it refuses, and then hangs up; in MQTT 3.1.1 the two kinds look
     * alike. So a PUBACK counts only when a ping after it is answered.
     */
    @Override
    public Future<Void> deliver(List<Entry> entries) {
        List<Future<Void>> acknowledged = new ArrayList<>();
        for (Entry entry : entries) {
            if (entry.event() instanceof Reading reading) {
                acknowledged.add(queueOf(reading.device()).record(reading));
            } else if (entry.event() instanceof ArchiveRecord record) {
                acknowledged.add(queueOf(record.device()).record(record.ts(), Keys.of(record)));
            } else if (entry.event() instanceof Result result) {
                acknowledged.addAll(report(result));
            } else if (entry.event() instanceof AlarmStatus alarm) {
                String device = bridge.site().device(alarm.device()).isPresent() ? alarm.device() : AlarmStatus.DEVICE;
                acknowledged.add(queueOf(device).record(alarm.ts(), Keys.of(alarm)));
            }
        }
        outbox.send();
        return Future.all(acknowledged).compose(all -> session.roundTrip());
    }

    @Override
    public boolean gathers() {
        return limiter.isLimited();
    }

    @Override
    public boolean isBlocked() {
        return queues.values().stream().anyMatch(DeviceQueue::isRefused);
    }

    @Override
    public void received(Message message) {
        if (!message.topic().equals(OutgoingMessage.RPC)) {
            return;
        }
        Rpc rpc = Rpc.read(message.payload());
        if (!rpc.isReply()) {
            rpc.command(bridge::origin)
                    .ifPresentOrElse(
                            command -> request(rpc, command.replayed(message.retained())),
                            () -> faults.fault("an RPC was ignored: it is not a JSON object that names a device"));
        }
    }

    @Override
    public Future<Void> closing() {
        for (DeviceQueue queue : queues.values()) {
            queue.retire();
            outbox.schedule(queue);
        }
        return outbox.idle();
    }

    private List<Future<Void>> report(Result stored) {
        Result result = Results.within(limiter.mostBytes(), stored);
        Command command = result.command();
        // Telemetry for a mistyped name would create a device of that name.
        DeviceQueue queue = bridge.site().device(command.device()).isPresent() ? queueOf(command.device()) : null;
        List<Future<Void>> acknowledged = new ArrayList<>();
        if (bridge.isOurs(command)
                && !command.origin().replyTo().isEmpty()
                && bridge.clock().millis() - result.ts() < REPLY_LIFE.toMillis()) {
            acknowledged.add(outbox.reply(Rpc.reply(result), queue));
        }
        if (queue != null) {
            acknowledged.add(queue.record(result.ts(), Keys.of(result)));
        }
        return acknowledged;
    }

    private void request(Rpc rpc, Command command) {
        DeviceQueue queue = queues.get(command.device());
        boolean pushed = queue != null && queue.isJustConnected();
        if (!rpc.isHeartbeat()) {
            Freshness known = Freshness.JUST_SENT.delayed(
                    pushed ? ANY_AGE : Duration.ZERO,
                    "it came just as the device was connected, when the server pushes the requests that have waited");
            bridge.commands().accept(command.withFreshness(known).inIdScope(scopeOf(command.device(), rpc.id())));
            return;
        }
        boolean counts = !pushed && !command.retained() && queue != null;
        if (counts) {
            bridge.reports().heartbeat(rpc.isForAll() ? null : command.device());
        }
        if (queue != null && heartbeatReplies < Outbox.MESSAGES_IN_FLIGHT) {
            heartbeatReplies++;
            outbox.reply(rpc.heartbeatReply(counts), queue).onSuccess(acknowledged -> heartbeatReplies--);
            outbox.send();
        }
    }

    /** An id stands for the same request only on this connection, and only until the numbers go down. */
    private long scopeOf(String device, @Nullable Integer id) {
        if (id == null || !queues.containsKey(device)) {
            return 0;
        }
        Numbering before = numberings.get(device);
        long scope = before != null && id >= before.newest()
                ? before.scope()
                : ThreadLocalRandom.current().nextLong();
        numberings.put(device, new Numbering(scope, id));
        return scope;
    }

    private void wake(DeviceQueue queue) {
        outbox.schedule(queue);
        outbox.send();
    }

    private DeviceQueue queueOf(String device) {
        DeviceQueue queue = queues.computeIfAbsent(device, id -> new DeviceQueue(id, limiter, bridge, this::wake));
        outbox.schedule(queue);
        return queue;
    }
}
