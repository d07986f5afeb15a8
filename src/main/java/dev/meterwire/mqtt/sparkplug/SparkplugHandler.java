package dev.meterwire.mqtt.sparkplug;

import static java.util.Objects.requireNonNull;

import dev.meterwire.event.Event;
import dev.meterwire.event.Freshness;
import dev.meterwire.mqtt.Bridge;
import dev.meterwire.mqtt.Dialog;
import dev.meterwire.mqtt.Message;
import dev.meterwire.mqtt.Session;
import dev.meterwire.runtime.FaultLog;
import dev.meterwire.store.Entry;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.Disposable;

/** One connection in the format {@code sparkplug}: when the edge node is born and dies, and what reaches it. */
final class SparkplugHandler implements Dialog {
    /** How long history waits for the first polls after a start, so that it is not born under guessed metrics. */
    static final Duration FIRST_POLLS = Duration.ofSeconds(5);

    private static final Logger LOG = LoggerFactory.getLogger(SparkplugHandler.class);
    private static final int LONGEST_DEVICE_LEVEL = 1000;

    private final Topics topics;
    private final @Nullable Aliases aliases;
    private final @Nullable PrimaryHost host;
    private final Duration maxCommandAge;
    private final Session session;
    private final Bridge bridge;
    private final PayloadPublisher publisher;
    private final FaultLog faults;
    private final int bdSeq;
    private final Promise<Void> hostOnline = Promise.promise();
    private final Promise<Void> polled = Promise.promise();
    private @Nullable EdgeNode node;
    private @Nullable Future<Void> death;

    SparkplugHandler(
            Topics topics,
            boolean aliased,
            @Nullable PrimaryHost host,
            Duration maxCommandAge,
            Session session,
            Bridge bridge) {
        this.topics = topics;
        this.aliases = aliased ? new Aliases() : null;
        this.host = host;
        this.maxCommandAge = maxCommandAge;
        this.session = session;
        this.bridge = bridge;
        this.publisher = new PayloadPublisher(topics, session, bridge.clock());
        this.faults = new FaultLog(LOG, "broker " + bridge.broker(), bridge.clock()::nanos);
        this.bdSeq = bridge.notes()
                .get(Catalog.BD_SEQ)
                .filter(last -> last.matches("\\d{1,3}"))
                .map(last -> (Integer.parseInt(last) + 1) % PayloadPublisher.SEQUENCES)
                .orElse(0);
    }

    @Override
    public Optional<Message> will() {
        return Optional.of(publisher.nodeDeath(bdSeq));
    }

    @Override
    public List<String> subscriptions() {
        List<String> filters = new ArrayList<>(List.of(topics.of(Topics.Verb.CMD, Topics.NODE)));
        if (bridge.mayCommand()) {
            filters.add(topics.of(Topics.Verb.CMD, "+"));
        }
        if (host != null) {
            filters.add(host.topic());
        }
        return filters;
    }

    @Override
    public String lossWithout(String filter) {
        if (host != null && filter.equals(host.topic())) {
            return "the primary host cannot be heard and nothing is published";
        }
        return filter.equals(topics.of(Topics.Verb.CMD, Topics.NODE))
                ? "no host can ask for a rebirth"
                : Dialog.super.lossWithout(filter);
    }

    @Override
    public Optional<Holdup> holdup() {
        return host == null || hostOnline.future().isComplete()
                ? Optional.empty()
                : Optional.of(new Holdup("waiting for the primary host '" + host.id() + "'", hostOnline.future()));
    }

    /**
     * Only a connection that was accepted uses up its {@code bdSeq}. Otherwise a long outage could wrap it round to that
     * of a session whose will is still to come.
     */
    @Override
    public Future<Void> opened() {
        if (host == null) {
            hostOnline.complete();
        } else if (!hostOnline.future().isComplete()) {
            LOG.info("broker {}: waiting for the primary host '{}'; readings are kept", bridge.broker(), host.id());
        }
        return bridge.notes()
                .put(Catalog.BD_SEQ, Integer.toString(bdSeq))
                .compose(noted -> hostOnline.future())
                .compose(online -> death == null ? birth() : never());
    }

    @Override
    public void changed(Event event) {
        if (node != null) {
            node.changed(event);
            checkPolled();
        }
    }

    /** Data goes at QoS 0. The broker reads a connection in order, so its answer to a later ping vouches for it. */
    @Override
    public Future<Void> deliver(List<Entry> entries) {
        if (death != null) {
            return never();
        }
        requireNonNull(node).publish(entries);
        return session.roundTrip().compose(answered -> death == null ? Future.succeededFuture() : never());
    }

    @Override
    public boolean packsEntries() {
        return true;
    }

    @Override
    public void received(Message message) {
        if (host != null && message.topic().equals(host.topic())) {
            hear(host, message.payload());
        } else if (message.topic().equals(topics.of(Topics.Verb.CMD, Topics.NODE))) {
            nodeCommand(message);
        } else {
            topics.commanded(message.topic())
                    .filter(device -> device.length() <= LONGEST_DEVICE_LEVEL)
                    .ifPresent(device -> deviceCommand(device, message));
        }
    }

    @Override
    public Future<Void> closing() {
        if (death == null) {
            if (node != null) {
                node.die();
            }
            death = session.publish(publisher.nodeDeath(bdSeq));
        }
        return death;
    }

    private void nodeCommand(Message message) {
        if (CommandDecoder.writesOnly(Catalog.NODE_HEARTBEAT, message.payload())) {
            heartbeat(null, message);
        } else if (!CommandDecoder.presses(Catalog.REBIRTH, message.payload())) {
            faults.fault("an NCMD was ignored: the node takes only '" + Catalog.REBIRTH + "' set to true, and '"
                    + Catalog.NODE_HEARTBEAT + "'");
        } else if (node != null && !message.retained()) {
            node.birth();
        }
    }

    private void deviceCommand(String device, Message message) {
        if (CommandDecoder.writesOnly(Catalog.DEVICE_HEARTBEAT, message.payload())) {
            heartbeat(device, message);
            return;
        }
        CommandDecoder.command(device, message.payload(), alias -> aliased(device, alias), bridge.origin(""))
                .map(command -> command.withFreshness(Freshness.JUST_SENT.stamped(stampOf(message))))
                .ifPresent(command -> bridge.commands().accept(command.replayed(message.retained())));
    }

    private void heartbeat(@Nullable String device, Message message) {
        Freshness.Stamp stamp = stampOf(message);
        if (stamp != null && stamp.isTooOldAt(bridge.clock().millis())) {
            faults.fault("a heartbeat was ignored: its timestamp is older than max_command_age; check both clocks");
        } else if (!message.retained()) {
            bridge.reports().heartbeat(device);
        }
    }

    private Freshness.@Nullable Stamp stampOf(Message message) {
        return maxCommandAge.isZero()
                ? null
                : CommandDecoder.sentAt(message.payload())
                        .map(at -> new Freshness.Stamp(at, maxCommandAge))
                        .orElse(null);
    }

    private Future<Void> birth() {
        if (host != null) {
            LOG.info("broker {}: the primary host '{}' is online", bridge.broker(), host.id());
        }
        node = new EdgeNode(bdSeq, publisher, aliases, session, bridge);
        node.birth();
        checkPolled();
        Disposable patience = bridge.clock().after(FIRST_POLLS, polled::tryComplete);
        return polled.future().andThen(done -> patience.dispose());
    }

    private void checkPolled() {
        if (!polled.future().isComplete()
                && bridge.site().devices().stream()
                        .allMatch(
                                device -> device.status() != null && (!device.online() || device.reading() != null))) {
            polled.complete();
        }
    }

    private void hear(PrimaryHost primary, byte[] state) {
        String who = "the primary host '" + primary.id() + "'";
        switch (primary.hear(state)) {
            case ONLINE -> {
                bridge.reports().hostOnline(death == null);
                hostOnline.tryComplete();
            }
            case OFFLINE -> {
                bridge.reports().hostOnline(false);
                if (hostOnline.future().isComplete() && death == null) {
                    closing().onSuccess(said -> session.leave(who + " went offline"));
                }
            }
            case STALE -> faults.fault("a STATE of " + who + " was ignored: its timestamp is older than the last");
            case UNREADABLE ->
                faults.fault("a STATE of " + who
                        + " was ignored: expected Sparkplug 3.0's {\"online\":true,\"timestamp\":...}");
        }
    }

    private Optional<String> aliased(String device, long alias) {
        return aliases == null ? Optional.empty() : aliases.metric(device, alias);
    }

    /** After the node's death no host takes its data, so nothing may leave the store. The connection is about to end. */
    private static Future<Void> never() {
        return Promise.<Void>promise().future();
    }
}
