package dev.meterwire.mqtt.sparkplug;

import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.DeviceEvent;
import dev.meterwire.event.Event;
import dev.meterwire.event.Order;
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
import org.jspecify.annotations.Nullable;

/** What the edge node publishes between its first birth and its death. */
final class EdgeNode {
    /** Live bytes that the broker may not have yet. Beyond them only the newest values wait, one set a device. */
    static final int LIVE_WINDOW = 64 * 1024;

    /** A device that was born for its history dies when none has come for this long. */
    static final Duration HISTORY_ONLY_LIFE = Duration.ofSeconds(1);

    private final Session session;
    private final Bridge bridge;
    private final PayloadPublisher publisher;
    private final @Nullable Aliases aliases;
    private final MetricSet own;
    private final Map<String, SparkplugDevice> devices = new LinkedHashMap<>();
    private final Set<SparkplugDevice> behind = new LinkedHashSet<>();
    private final Map<SparkplugDevice, Alarm> deaths = new HashMap<>();
    private final long bornAt;
    private boolean birthDue = true;
    private boolean ownBehind;
    private long unconfirmed;
    private boolean confirming;
    private boolean dead;

    EdgeNode(int bdSeq, PayloadPublisher publisher, @Nullable Aliases aliases, Session session, Bridge bridge) {
        this.session = session;
        this.bridge = bridge;
        this.publisher = publisher;
        this.aliases = aliases;
        this.bornAt = publisher.now();
        this.own = new MetricSet(Topics.NODE, publisher, aliases, bridge);
        own.offer(Catalog.ofNode(bridge.mayCommand(), !bridge.site().alarms().isEmpty()));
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
                SparkplugDevice instrument = deviceNamed(reading.device());
                gather(history, instrument, instrument.historyOf(reading));
            } else if (entry.event() instanceof ArchiveRecord record) {
                SparkplugDevice instrument = deviceNamed(record.device());
                gather(history, instrument, instrument.historyOf(record));
            } else if (entry.event() instanceof Result result) {
                report(result);
            } else if (entry.event() instanceof AlarmStatus alarm) {
                report(alarm);
            }
        }
        if (history.keySet().stream()
                .anyMatch(instrument -> instrument.metrics().outgrewBirth())) {
            sendBirths();
        }
        history.forEach((instrument, samples) -> {
            instrument.sendHistory(samples);
            if (!instrument.isAlive()) {
                deaths.computeIfAbsent(instrument, offline -> new Alarm(bridge.clock(), offline::endIfGone))
                        .after(HISTORY_ONLY_LIFE);
            }
        });
    }

    /** Nothing may follow the node's death. */
    void die() {
        dead = true;
        deaths.values().forEach(Alarm::cancel);
    }

    private void take(Event event) {
        if (event instanceof DeviceEvent news) {
            SparkplugDevice instrument = deviceNamed(news.device());
            instrument.take(news);
            behind.add(instrument);
        } else if (event instanceof StoreStatus status) {
            own.update(Catalog.of(status, publisher.now()));
            ownBehind = true;
        }
    }

    private void flush() {
        while (!dead && unconfirmed < LIVE_WINDOW && (birthDue || ownBehind || !behind.isEmpty())) {
            long before = publisher.bytes();
            sendNext();
            unconfirmed += publisher.bytes() - before;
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

    private void sync(SparkplugDevice instrument) {
        behind.remove(instrument);
        if (instrument.needsNewSession()) {
            sendBirths();
        } else {
            instrument.sync();
        }
    }

    private void sendBirths() {
        birthDue = false;
        behind.clear();
        devices.values().forEach(SparkplugDevice::endIfGone);
        own.newSession();
        own.sendBirth(true);
        if (own.isUnborn()) {
            die();
            session.abort("it does not take a message as large as the node's birth");
            return;
        }
        for (SparkplugDevice instrument : devices.values()) {
            instrument.newSession();
            instrument.sync();
        }
    }

    private static void gather(
            Map<SparkplugDevice, List<Sample>> history, SparkplugDevice instrument, List<Sample> samples) {
        for (Sample sample : samples) {
            history.computeIfAbsent(instrument, first -> new ArrayList<>())
                    .add(instrument.metrics().admit(sample));
        }
    }

    /** A dead device cannot speak, so the node answers for it. */
    private void report(Result result) {
        SparkplugDevice instrument = devices.get(result.command().device());
        if (instrument != null) {
            sync(instrument);
        }
        MetricSet metricSet = instrument != null && instrument.isAlive() ? instrument.metrics() : own;
        // A host that shows what it wrote is told what still holds.
        Set<String> unwritten =
                !result.outcome().isSuccess() && result.command().order() instanceof Order.Write write
                        ? write.values().keySet()
                        : Set.of();
        report(metricSet, Catalog.of(result), result.ts(), unwritten);
    }

    /** The alarms' own device has the present state of each; these metrics have every change. */
    private void report(AlarmStatus alarm) {
        own.offer(Catalog.ofNode(bridge.mayCommand(), true));
        if (own.outgrewBirth()) {
            sendBirths();
        }
        report(own, Catalog.of(alarm), alarm.ts(), Set.of());
    }

    /** @param toldAgain other metrics to send with them, changed or not */
    private void report(MetricSet metricSet, List<Sample> samples, long ts, Set<String> toldAgain) {
        if (ts < bornAt) {
            metricSet.sendHistory(samples);
            return;
        }
        Set<String> names = new HashSet<>(toldAgain);
        samples.forEach(sample -> names.add(sample.name()));
        metricSet.update(samples);
        metricSet.sendChanges(names);
    }

    private SparkplugDevice deviceNamed(String device) {
        return devices.computeIfAbsent(
                device, id -> new SparkplugDevice(id, new MetricSet(id, publisher, aliases, bridge), bridge));
    }
}
