package dev.meterwire.runtime;

import dev.meterwire.event.AlarmRemoved;
import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.BrokerStatus;
import dev.meterwire.event.DeviceEvent;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.DeviceRemoved;
import dev.meterwire.event.DeviceStatus;
import dev.meterwire.event.Event;
import dev.meterwire.event.LineStatus;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Snapshot;
import dev.meterwire.event.StoreStatus;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The newest known state of every device, line and broker. Safe to use from any thread. */
public final class Site {
    /** The newest events of one device. Status and reading are null until there is one. */
    public record DeviceView(
            DeviceMeta meta,
            @Nullable DeviceStatus status,
            @Nullable Reading reading,
            Map<Snapshot.Kind, Snapshot> snapshots) {

        public boolean online() {
            return status != null && status.online();
        }

        /** The events that bring a new subscriber up to date. */
        public List<DeviceEvent> events() {
            List<DeviceEvent> events = new ArrayList<>(List.of(meta));
            Stream.<DeviceEvent>of(status, reading).filter(Objects::nonNull).forEach(events::add);
            events.addAll(snapshots.values());
            return events;
        }

        private DeviceView with(DeviceEvent event) {
            if (event instanceof Reading newest) {
                return new DeviceView(meta, status, newest, snapshots);
            } else if (event instanceof DeviceStatus newest) {
                return new DeviceView(meta, newest, reading, snapshots);
            } else if (event instanceof DeviceMeta newest) {
                return new DeviceView(newest, status, reading, snapshots);
            } else if (event instanceof Snapshot newest) {
                Map<Snapshot.Kind, Snapshot> all = new HashMap<>(snapshots);
                all.put(newest.kind(), newest);
                return new DeviceView(meta, status, reading, Map.copyOf(all));
            }
            return this;
        }
    }

    private final Map<String, DeviceView> devices = new LinkedHashMap<>();
    private final Map<String, LineStatus> lines = new LinkedHashMap<>();
    private final Map<String, BrokerStatus> brokers = new LinkedHashMap<>();
    private final Map<String, AlarmStatus> alarms = new LinkedHashMap<>();
    private @Nullable StoreStatus store;

    public synchronized List<DeviceView> devices() {
        return List.copyOf(devices.values());
    }

    public synchronized Optional<DeviceView> device(String id) {
        return Optional.ofNullable(devices.get(id));
    }

    /** Without the one that stands for mixers and alarms, which has no port. */
    public synchronized List<LineStatus> lines() {
        return lines.values().stream().filter(line -> !line.port().isEmpty()).toList();
    }

    public synchronized Optional<LineStatus> line(String id) {
        return Optional.ofNullable(lines.get(id));
    }

    public synchronized List<BrokerStatus> brokers() {
        return List.copyOf(brokers.values());
    }

    public synchronized List<AlarmStatus> alarms() {
        return List.copyOf(alarms.values());
    }

    public synchronized Optional<StoreStatus> store() {
        return Optional.ofNullable(store);
    }

    /** Forgets the lines and brokers that a reload took away. */
    public synchronized void retain(Set<String> lineIds, Set<String> brokerIds) {
        lines.values().removeIf(line -> !line.port().isEmpty() && !lineIds.contains(line.line()));
        brokers.keySet().retainAll(brokerIds);
    }

    /** The bus does this for every event, before any subscriber gets it. */
    public synchronized void remember(Event event) {
        if (event instanceof DeviceRemoved removed) {
            devices.remove(removed.device());
        } else if (event instanceof DeviceMeta meta && !devices.containsKey(meta.device())) {
            devices.put(meta.device(), new DeviceView(meta, null, null, Map.of()));
        } else if (event instanceof DeviceEvent news) {
            devices.computeIfPresent(news.device(), (id, view) -> view.with(news));
        } else if (event instanceof LineStatus status) {
            lines.put(status.line(), status);
        } else if (event instanceof BrokerStatus status) {
            brokers.put(status.broker(), status);
        } else if (event instanceof StoreStatus status) {
            store = status;
        } else if (event instanceof AlarmStatus status) {
            alarms.put(status.id(), status);
        } else if (event instanceof AlarmRemoved removed) {
            alarms.remove(removed.id());
        }
    }
}
