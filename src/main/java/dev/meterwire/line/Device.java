package dev.meterwire.line;

import dev.meterwire.device.Channel;
import dev.meterwire.device.Driver;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.event.Checkpoint;
import dev.meterwire.event.Description;
import dev.meterwire.event.DeviceEvent;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.DeviceStatus;
import dev.meterwire.event.Exchanged;
import dev.meterwire.event.HeldBackPoll;
import dev.meterwire.event.Order;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Snapshot;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.FaultLog;
import dev.meterwire.runtime.Notes;
import dev.meterwire.runtime.Words;
import io.vertx.core.Future;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One device on its line: its driver and health, and the events that tell of them. */
final class Device {
    private static final Logger LOG = LoggerFactory.getLogger(Device.class);
    private static final int MISSES_TO_OFFLINE = 3;

    private final DeviceConfig config;
    private final String line;
    private final Driver driver;
    private final IdentityCheck identity;
    private final Notes notes;
    private final Clock clock;
    private final Outlet outlet;
    private final FaultLog faults;
    private final Consumer<ReportRule.Sample> report;
    private final Map<Snapshot.Kind, Map<String, Value>> snapshots = new EnumMap<>(Snapshot.Kind.class);
    private Consumer<Map<String, Value>> watcher = reading -> {};
    private Map<String, Value> lastReading = Map.of();
    private @Nullable DeviceJob holder;
    private @Nullable DeviceStatus status;
    private Description described;
    private DeviceMeta meta;
    private boolean identified;
    private int misses;
    private long seq;

    Device(DeviceConfig config, String line, Checkpoint checkpoint, Safeguards safeguards, Clock clock, Outlet outlet) {
        this.config = config;
        this.line = line;
        this.driver = config.blueprint().newDriver(checkpoint.archivePosition());
        this.identity = new IdentityCheck(config.id(), driver, safeguards.serialNumbers(), clock);
        this.notes = safeguards.notesOf(config.id());
        this.clock = clock;
        this.outlet = outlet;
        this.faults = new FaultLog(LOG, "device " + config.id(), clock::nanos);
        this.seq = checkpoint.seq();
        this.report = reporter(config.report());
        this.described = driver.describe();
        this.meta = metaOf(described, false);
    }

    String id() {
        return config.id();
    }

    DeviceConfig config() {
        return config;
    }

    Driver driver() {
        return driver;
    }

    IdentityCheck identity() {
        return identity;
    }

    Notes notes() {
        return notes;
    }

    DeviceMeta meta() {
        return meta;
    }

    boolean isOnline() {
        return status != null && status.online() && identity.mismatch() == null;
    }

    /** Whether it has missed enough polls to be called so. At first it is neither online nor offline. */
    boolean isOffline() {
        return status != null && !status.online();
    }

    String offlineReason() {
        if (identity.mismatch() != null) {
            return identity.mismatch();
        }
        return status == null || status.reason() == null ? "it has not answered yet" : status.reason();
    }

    /** The job that is in the middle of a run of exchanges with it. */
    @Nullable
    DeviceJob holder() {
        return holder;
    }

    void hold(DeviceJob job) {
        holder = job;
    }

    void release(DeviceJob job) {
        if (holder == job) {
            holder = null;
        }
    }

    /** Shows the watcher every reading, published or not. */
    void watch(Consumer<Map<String, Value>> everyReading) {
        watcher = everyReading;
    }

    /** The values last read of the points that the order sets. */
    Map<String, Value> lastKnown(Order order) {
        Map<String, Value> known = new LinkedHashMap<>();
        if (order instanceof Order.Write write) {
            Map<String, Value> settings = snapshots.getOrDefault(Snapshot.Kind.SETTINGS, Map.of());
            for (String point : write.values().keySet()) {
                Value value = lastReading.getOrDefault(point, settings.get(point));
                if (value != null) {
                    known.put(point, value);
                }
            }
        }
        return known;
    }

    void announce() {
        outlet.publish(meta);
    }

    /** Takes a reading and publishes it, or counts a miss. Only this decides health. */
    Future<Void> poll(Channel channel) {
        return Future.succeededFuture()
                .compose(ready -> identified && identity.mismatch() == null
                        ? identity.checkIfDue(channel)
                        : driver.identify(channel).compose(read -> identity.judge()))
                .compose(known -> driver.poll(channel))
                .andThen(poll -> {
                    if (poll.succeeded()) {
                        answered(poll.result());
                    } else {
                        missed(poll.cause());
                    }
                })
                .mapEmpty();
    }

    void publishReadBack(Map<String, Value> reading) {
        // What another device's instrument shows is no reading of this one.
        if (!identity.isInDoubt()) {
            take(reading, true);
        }
    }

    void publish(Snapshot.Kind kind, Map<String, Value> values) {
        if (!values.equals(snapshots.get(kind))) {
            Snapshot snapshot = new Snapshot(id(), kind, clock.millis(), values);
            snapshots.put(kind, snapshot.values());
            publish(snapshot);
        }
    }

    void publish(DeviceEvent event) {
        describeIfChanged();
        outlet.publish(event);
    }

    void goOffline(String reason) {
        identified = false;
        if (status == null || !reason.equals(status.reason())) {
            status = new DeviceStatus(id(), false, reason, clock.millis());
            outlet.publish(status);
        }
    }

    /** Logs a failure that is not a missed poll. */
    void complain(String what, Throwable failure) {
        if (!(failure instanceof ExchangeException)) {
            LOG.debug("device {}: {}", id(), what, failure);
        }
        faults.fault(what + ": " + (failure instanceof ExchangeException ? Words.cause(failure) : failure));
    }

    private void answered(Map<String, Value> reading) {
        boolean returned = status == null || !status.online();
        identified = true;
        misses = 0;
        describeIfChanged();
        if (returned) {
            if (status == null) {
                LOG.info("device {}: online", id());
            }
            faults.recovered("online");
            status = new DeviceStatus(id(), true, null, clock.millis());
            outlet.publish(status);
        }
        take(reading, returned);
    }

    private void missed(Throwable failure) {
        if (!(failure instanceof ExchangeException)) {
            complain("its driver failed", failure);
        }
        identity.missedPoll();
        misses = identity.mismatch() != null ? MISSES_TO_OFFLINE : Math.min(misses + 1, MISSES_TO_OFFLINE);
        if (misses == MISSES_TO_OFFLINE) {
            // The port logs its own fault once, not once for each device.
            if (!ExchangeException.is(failure, Exchanged.Ending.PORT_CLOSED)) {
                faults.fault("offline: " + Words.cause(failure));
            }
            goOffline(Words.cause(failure));
        }
    }

    private void take(Map<String, Value> reading, boolean forced) {
        // Its compact copy of the values is the one that all share.
        HeldBackPoll poll = new HeldBackPoll(id(), clock.millis(), reading);
        lastReading = poll.values();
        long published = seq;
        report.accept(new ReportRule.Sample(poll.values(), poll.ts(), clock.nanos(), forced));
        if (seq == published) {
            outlet.publish(poll);
        }
        watcher.accept(poll.values());
    }

    private Consumer<ReportRule.Sample> reporter(@Nullable ReportRule rule) {
        Consumer<ReportRule.Sample> publisher =
                sample -> publish(new Reading(id(), ++seq, sample.ts(), sample.values()));
        return rule == null ? publisher : rule.before(publisher);
    }

    private void describeIfChanged() {
        Description now = driver.describe();
        if (identified && (!meta.identified() || !now.equals(described))) {
            meta = metaOf(now, true);
            outlet.publish(meta);
            described = now;
        }
    }

    private DeviceMeta metaOf(Description description, boolean known) {
        return new DeviceMeta(
                id(),
                line,
                config.model().id(),
                known,
                config.access().apply(description),
                config.access().writable());
    }
}
