package dev.meterwire.mqtt.sparkplug;

import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.DeviceEvent;
import dev.meterwire.event.Event;
import dev.meterwire.event.Order;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Result;
import dev.meterwire.event.StoreStatus;
import dev.meterwire.event.Value;
import dev.meterwire.mqtt.Bridge;
import dev.meterwire.mqtt.Session;
import dev.meterwire.runtime.Alarm;
import dev.meterwire.store.Entry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What the edge node publishes between its first birth and its death. */
final class EdgeNode {
    /** Live bytes that the broker may not have yet. Beyond them only the newest values wait, one set a device. */
    static final int LIVE_WINDOW = 64 * 1024;

    /** A device that was born for its history dies when none has come for this long. */
    static final Duration VISIT = Duration.ofSeconds(1);

    private final Session session;
    private final Bridge bridge;
    private final PayloadPublisher uplink;
    private final @Nullable Aliases aliases;
    private final MetricSet own;
    private final Map<String, SparkplugDevice> twins = new LinkedHashMap<>();
    private final Set<SparkplugDevice> behind = new LinkedHashSet<>();
    private final Map<SparkplugDevice, Alarm> visits = new HashMap<>();
    private final long bornAt;
    private boolean birthDue = true;
    private boolean ownBehind;
    private long unconfirmed;
    private boolean confirming;
    private boolean dead;

    EdgeNode(int bdSeq, PayloadPublisher uplink, @Nullable Aliases aliases, Session session, Bridge bridge) {
        this.session = session;
        this.bridge = bridge;
        this.uplink = uplink;
        this.aliases = aliases;
        this.bornAt = uplink.now();
        this.own = new MetricSet(Topics.NODE, uplink, aliases);
        own.offer(Catalog.ofNode());
        own.update(List.of(new Sample(Catalog.BD_SEQ, Value.of((double) bdSeq), bornAt)));
        bridge.site().store().ifPresent(this::take);
        bridge.site().devices().forEach(device -> device.events().forEach(this::take));
    }

    /** Publishes every birth. Requests that come faster than the link carries births are answered together. */
    void birth() {
        birthDue = true;
        flush();
    }

    void changed(Event event) {
        take(event);
        flush();
    }

    /** Publishes what has not gone out live. The caller finds out whether the broker got it. */
    void publish(List<Entry> entries) {
        if (birthDue) {
            sendBirths();
        }
        Map<SparkplugDevice, List<Sample>> history = new LinkedHashMap<>();
        for (Entry entry : entries) {
            if (entry.event() instanceof Reading reading) {
                SparkplugDevice twin = twin(reading.device());
                gather(history, twin, twin.historyOf(reading));
            } else if (entry.event() instanceof ArchiveRecord record) {
                SparkplugDevice twin = twin(record.device());
                gather(history, twin, twin.historyOf(record));
            } else if (entry.event() instanceof Result result) {
                report(result);
            }
        }
        if (history.keySet().stream().anyMatch(twin -> twin.sheet().outgrewBirth())) {
            sendBirths();
        }
        history.forEach((twin, samples) -> {
            twin.sendHistory(samples);
            if (!twin.isAlive()) {
                visits.computeIfAbsent(twin, visitor -> new Alarm(bridge.clock(), visitor::endIfGone))
                        .after(VISIT);
            }
        });
    }

    /** Nothing may follow the node's death. */
    void die() {
        dead = true;
        visits.values().forEach(Alarm::cancel);
    }

    private void take(Event event) {
        if (event instanceof DeviceEvent news) {
            SparkplugDevice twin = twin(news.device());
            twin.take(news);
            behind.add(twin);
        } else if (event instanceof StoreStatus status) {
            own.update(Catalog.of(status, uplink.now()));
            ownBehind = true;
        }
    }

    private void flush() {
        while (!dead && unconfirmed < LIVE_WINDOW && (birthDue || ownBehind || !behind.isEmpty())) {
            long before = uplink.bytes();
            sendNext();
            unconfirmed += uplink.bytes() - before;
        }
        if (!dead && !confirming && unconfirmed >= LIVE_WINDOW / 2) {
            long asked = unconfirmed;
            confirming = true;
            session.roundTrip().onSuccess(answered -> {
                confirming = false;
                unconfirmed -= asked;
                flush();
            });
        }
    }

    private void sendNext() {
        if (birthDue) {
            sendBirths();
        } else if (ownBehind) {
            ownBehind = false;
            own.sendChanges(Set.of());
        } else {
            sync(behind.iterator().next());
        }
    }

    private void sync(SparkplugDevice twin) {
        behind.remove(twin);
        if (twin.needsNewSession()) {
            sendBirths();
        } else {
            twin.sync();
        }
    }

    private void sendBirths() {
        birthDue = false;
        behind.clear();
        twins.values().forEach(SparkplugDevice::endIfGone);
        own.newSession();
        own.sendBirth(true);
        for (SparkplugDevice twin : twins.values()) {
            twin.newSession();
            twin.sync();
        }
    }

    private static void gather(Map<SparkplugDevice, List<Sample>> history, SparkplugDevice twin, List<Sample> samples) {
        for (Sample sample : samples) {
            history.computeIfAbsent(twin, first -> new ArrayList<>())
                    .add(twin.sheet().admit(sample));
        }
    }

    /** A dead device cannot speak, so the node answers for it. */
    private void report(Result result) {
        SparkplugDevice twin = twins.get(result.command().device());
        if (twin != null) {
            sync(twin);
        }
        MetricSet sheet = twin != null && twin.isAlive() ? twin.sheet() : own;
        List<Sample> samples = Catalog.of(result);
        if (result.ts() < bornAt) {
            sheet.sendHistory(samples);
            return;
        }
        Set<String> names = samples.stream().map(Sample::name).collect(Collectors.toCollection(HashSet::new));
        if (result.outcome().status() != Outcome.Status.APPLIED
                && result.command().order() instanceof Order.Write write) {
            // A host that shows what it wrote is told what still holds.
            names.addAll(write.values().keySet());
        }
        sheet.update(samples);
        sheet.sendChanges(names);
    }

    private SparkplugDevice twin(String device) {
        return twins.computeIfAbsent(device, id -> new SparkplugDevice(id, new MetricSet(id, uplink, aliases), bridge));
    }
}
