package dev.meterwire.mqtt.sparkplug;

import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.DeviceEvent;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.DeviceRemoved;
import dev.meterwire.event.DeviceStatus;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Snapshot;
import dev.meterwire.mqtt.Bridge;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** One instrument as a Sparkplug device. It takes in events, and brings the host up to date when it is asked to. */
final class SparkplugDevice {
    /** What the host believes. */
    private enum Life {
        DEAD,
        ALIVE,
        /** Alive to the host, but the instrument has been offline since. */
        INTERRUPTED,
        /** Born without values, because a host takes history only from a device that is born. */
        HISTORY_ONLY
    }

    private final MetricSet metricSet;
    private final Bridge bridge;
    private final String archivesNote;
    /** No description names them, so they are learnt from the records, and noted for later births. */
    private final Set<String> archives = new TreeSet<>();

    private final SentSeqRanges sentLive = new SentSeqRanges();
    private @Nullable DeviceMeta meta;
    private @Nullable Reading reading;
    private boolean online;
    private Life life = Life.DEAD;

    SparkplugDevice(String id, MetricSet metricSet, Bridge bridge) {
        this.metricSet = metricSet;
        this.bridge = bridge;
        this.archivesNote = "archives/" + id;
        bridge.notes().get(archivesNote).ifPresent(kinds -> archives.addAll(List.of(kinds.split(",", -1))));
    }

    MetricSet metrics() {
        return metricSet;
    }

    void take(DeviceEvent event) {
        if (event instanceof DeviceMeta described) {
            meta = described;
            describe();
            if (!described.identified()) {
                lose();
            }
        } else if (event instanceof DeviceStatus status) {
            online = status.online();
            if (!online) {
                lose();
            }
        } else if (event instanceof Reading newest && online && !isOvertaken(newest)) {
            reading = newest;
            metricSet.update(Sample.all("", newest.values(), newest.ts()));
        } else if (event instanceof Snapshot snapshot && snapshot.kind() != Snapshot.Kind.ARCHIVE_PROGRESS) {
            metricSet.update(Sample.all("", snapshot.values(), snapshot.ts()));
        } else if (event instanceof DeviceRemoved) {
            online = false;
            lose();
            metricSet.forgetValues();
        }
    }

    boolean isAlive() {
        return life == Life.ALIVE && !metricSet.isUnborn();
    }

    /** Whether it cannot be brought up to date before the node is born again. */
    boolean needsNewSession() {
        return reading != null && metricSet.outgrewBirth();
    }

    void newSession() {
        life = Life.DEAD;
        metricSet.newSession();
    }

    /** Sends whatever the host lacks: a death, a birth, or the values that have changed. */
    void sync() {
        if (life == Life.INTERRUPTED || (life == Life.HISTORY_ONLY && reading != null)) {
            die();
        }
        if (reading == null) {
            return;
        }
        if (life == Life.DEAD) {
            life = Life.ALIVE;
            metricSet.sendBirth(true);
        } else {
            // A skipped reading follows as history. A value that changed in it and changed back must be told again.
            boolean unbroken = sentLive.has(reading.seq()) || sentLive.has(reading.seq() - 1);
            metricSet.sendChanges(unbroken ? Set.of() : reading.values().keySet());
        }
        if (!metricSet.isUnborn()) {
            sentLive.add(reading.seq());
        }
    }

    List<Sample> historyOf(Reading stored) {
        return sentLive.has(stored.seq()) ? List.of() : Sample.all("", stored.values(), stored.ts());
    }

    List<Sample> historyOf(ArchiveRecord record) {
        if (archives.add(record.kind())) {
            bridge.notes().put(archivesNote, String.join(",", archives));
            describe();
        }
        return Sample.all(Catalog.archive(record.kind()), record.values(), record.ts());
    }

    /** The samples must have been admitted to its metrics. */
    void sendHistory(List<Sample> samples) {
        sync();
        if (life == Life.DEAD) {
            life = Life.HISTORY_ONLY;
            metricSet.sendBirth(false);
        }
        metricSet.sendHistory(samples);
    }

    /** Sends the death of a device that is born but offline. */
    void endIfGone() {
        if (life == Life.HISTORY_ONLY || life == Life.INTERRUPTED) {
            die();
        }
    }

    /** The site's view, with which a connection starts, can be ahead of the events that are still on their way. */
    private boolean isOvertaken(Reading other) {
        return reading != null && other.seq() <= reading.seq() && other.ts() <= reading.ts();
    }

    private void describe() {
        if (meta != null) {
            metricSet.offer(Catalog.ofDevice(meta, archives, bridge.mayCommand()));
            metricSet.update(Catalog.properties(meta, bridge.clock().millis()));
        }
    }

    private void lose() {
        reading = null;
        life = life == Life.ALIVE ? Life.INTERRUPTED : life;
    }

    private void die() {
        life = Life.DEAD;
        metricSet.sendDeath();
    }
}
