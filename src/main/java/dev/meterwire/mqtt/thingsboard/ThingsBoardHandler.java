package dev.meterwire.mqtt.thingsboard;

import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Command;
import dev.meterwire.event.DeviceEvent;
import dev.meterwire.event.Durable;
import dev.meterwire.event.Event;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Result;
import dev.meterwire.json.EventJson;
import dev.meterwire.json.Json;
import dev.meterwire.mqtt.Bridge;
import dev.meterwire.mqtt.Dialog;
import dev.meterwire.mqtt.Message;
import dev.meterwire.mqtt.Session;
import dev.meterwire.runtime.FaultLog;
import dev.meterwire.store.Entry;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One connection in the format {@code thingsboard}. */
final class ThingsBoardHandler implements Dialog {
    /** By then nobody waits for a reply, and the server may have given its id to another request. */
    static final Duration REPLY_LIFE = Duration.ofMinutes(10);

    private static final Logger LOG = LoggerFactory.getLogger(ThingsBoardHandler.class);

    private final RateLimiter allowance;
    private final Session session;
    private final Bridge bridge;
    private final Outbox outbox;
    private final FaultLog faults;
    private final Map<String, DeviceQueue> proxies = new LinkedHashMap<>();

    ThingsBoardHandler(RateLimiter allowance, Session session, Bridge bridge) {
        this.allowance = allowance;
        this.session = session;
        this.bridge = bridge;
        this.outbox = new Outbox(session, allowance, bridge.clock());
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
                .forEach(device -> invited(device.meta().device()).changed());
        outbox.send();
        return Future.succeededFuture();
    }

    @Override
    public void changed(Event event) {
        if (event instanceof DeviceEvent news && !(event instanceof Durable)) {
            invited(news.device()).changed();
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
                acknowledged.add(invited(reading.device()).record(reading.ts(), Keys.of(reading)));
            } else if (entry.event() instanceof ArchiveRecord record) {
                acknowledged.add(invited(record.device()).record(record.ts(), Keys.of(record)));
            } else if (entry.event() instanceof Result result) {
                acknowledged.addAll(report(result));
            }
        }
        outbox.send();
        return Future.all(acknowledged).compose(all -> session.roundTrip());
    }

    @Override
    public boolean gathers() {
        return allowance.isLimited();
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
                            command -> bridge.commands().accept(command.replayed(message.retained())),
                            () -> faults.fault("an RPC was ignored: it is not a JSON object that names a device"));
        }
    }

    @Override
    public Future<Void> closing() {
        for (DeviceQueue proxy : proxies.values()) {
            proxy.retire();
            outbox.invite(proxy);
        }
        return outbox.idle();
    }

    private List<Future<Void>> report(Result stored) {
        Result result = fitted(stored);
        Command command = result.command();
        // Telemetry for a mistyped name would create a device of that name.
        DeviceQueue proxy = bridge.site().device(command.device()).isPresent() ? invited(command.device()) : null;
        List<Future<Void>> acknowledged = new ArrayList<>();
        if (bridge.isOurs(command)
                && !command.origin().replyTo().isEmpty()
                && bridge.clock().millis() - result.ts() < REPLY_LIFE.toMillis()) {
            acknowledged.add(outbox.reply(Rpc.reply(result), proxy));
        }
        if (proxy != null) {
            acknowledged.add(proxy.record(result.ts(), Keys.of(result)));
        }
        return acknowledged;
    }

    /** An oversized message would end every connection in turn. */
    private Result fitted(Result result) {
        if (Json.object(EventJson.of(result)).length <= allowance.mostBytes()) {
            return result;
        }
        Outcome whole = result.outcome();
        String message = "the result is larger than max_payload, so its message and values are left out";
        return new Result(
                result.command(), new Outcome(whole.status(), whole.reason(), message, Map.of()), result.ts());
    }

    private DeviceQueue invited(String device) {
        DeviceQueue proxy = proxies.computeIfAbsent(device, id -> new DeviceQueue(id, allowance, bridge));
        outbox.invite(proxy);
        return proxy;
    }
}
