package dev.meterwire.web;

import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.BrokerStatus;
import dev.meterwire.event.LineStatus;
import dev.meterwire.event.StoreStatus;
import dev.meterwire.runtime.OutputQueue;
import dev.meterwire.runtime.Site;
import dev.meterwire.runtime.WallClock;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** The metrics that are read from the site's newest state at each scrape, and so cost nothing in between. */
final class SiteGauges {
    private final MeterRegistry registry;
    private final Site site;
    private final List<Runnable> families = new ArrayList<>();

    SiteGauges(MeterRegistry registry, Site site, InstantSource wall) {
        this.registry = registry;
        this.site = site;
        Supplier<Stream<Tags>> devices = () -> site.devices().stream()
                .map(view -> Tags.of(
                        "device", view.meta().device(), "line", view.meta().line()));
        Supplier<Stream<Tags>> lines = () -> site.lines().stream().map(line -> Tags.of("line", line.line()));
        Supplier<Stream<Tags>> brokers =
                () -> site.brokers().stream().map(broker -> Tags.of("broker", broker.broker()));

        family(
                "meterwire.device.online",
                "1 if the device answers its polls",
                devices,
                id -> oneIf(site.device(id).filter(Site.DeviceView::online).isPresent()));
        family(
                "meterwire.line.open",
                "1 if the line's port is open",
                lines,
                id -> oneIf(site.line(id)
                        .filter(line -> line.state() == LineStatus.State.OPEN)
                        .isPresent()));
        family(
                "meterwire.broker.connected",
                "1 if the broker is connected",
                brokers,
                id -> oneIfBroker(id, BrokerStatus::connected));
        family(
                "meterwire.broker.faulty",
                "1 if something is wrong with the broker, connected or not",
                brokers,
                id -> oneIfBroker(id, broker -> broker.fault() != null));
        family(
                "meterwire.backlog.records",
                "Records that the broker has yet to acknowledge",
                brokers,
                id -> backlog(site, id).records());
        family(
                "meterwire.backlog.age.seconds",
                "Age of the oldest reading that the broker lacks; 0 if none",
                brokers,
                id -> {
                    long oldest = backlog(site, id).oldestTs();
                    return oldest == 0 ? 0 : Math.max(0, wall.millis() - oldest) / 1e3;
                });

        alarms(
                "meterwire.alarm.active",
                "1 if the alarm is active",
                alarm -> alarm.state() == AlarmStatus.State.ACTIVE);
        alarms(
                "meterwire.alarm.unknown",
                "1 if the alarm's point has no value",
                alarm -> alarm.state() == AlarmStatus.State.UNKNOWN);
        alarms(
                "meterwire.alarm.unacknowledged",
                "1 if the alarm is latched, and waits to be acknowledged",
                AlarmStatus::unacknowledged);
        gauge(
                "meterwire.clock.set",
                "1 if the gateway's clock has been set",
                any -> oneIf(WallClock.isSet(wall.millis())));
        gauge("meterwire.store.used.bytes", "Size of the store", ofStore(StoreStatus::bytes));
        gauge("meterwire.store.limit.bytes", "The configured store_limit", ofStore(StoreStatus::limit));
        gauge(
                "meterwire.store.faulty",
                "1 if the store reports a fault",
                ofStore(store -> oneIf(store.fault() != null)));
        FunctionCounter.builder("meterwire.dropped.records", site, ofStore(StoreStatus::dropped))
                .description("Readings and other records lost undelivered, in the store's lifetime")
                .register(registry);
        FunctionCounter.builder("meterwire.log.dropped.lines", site, any -> OutputQueue.dropped())
                .description("Log lines that were dropped because nothing read them")
                .register(registry);
        Runtime runtime = Runtime.getRuntime();
        gauge("meterwire.heap.used.bytes", "Java heap in use", any -> runtime.totalMemory() - runtime.freeMemory());
    }

    static StoreStatus.Backlog backlog(Site site, String broker) {
        return site.store().map(store -> store.backlogs().get(broker)).orElse(new StoreStatus.Backlog(0, 0));
    }

    /** Makes a series for each device, line, broker and alarm that there is now, and for no other. */
    void refresh() {
        families.forEach(Runnable::run);
    }

    /** @param value takes the first of a member's tags, which is its id */
    private void family(String name, String help, Supplier<Stream<Tags>> members, ToDoubleFunction<String> value) {
        MultiGauge gauge = MultiGauge.builder(name).description(help).register(registry);
        families.add(() -> gauge.register(members.get()
                .<MultiGauge.Row<?>>map(
                        tags -> MultiGauge.Row.of(tags, tags.iterator().next().getValue(), value))
                .toList()));
    }

    private void alarms(String name, String help, Predicate<AlarmStatus> holds) {
        MultiGauge gauge = MultiGauge.builder(name).description(help).register(registry);
        families.add(() -> gauge.register(
                site.alarms().stream()
                        .<MultiGauge.Row<?>>map(alarm -> MultiGauge.Row.of(
                                Tags.of(
                                        "alarm",
                                        alarm.id(),
                                        "device",
                                        alarm.device(),
                                        "severity",
                                        alarm.severity().keyword()),
                                oneIf(holds.test(alarm))))
                        .toList(),
                true));
    }

    private void gauge(String name, String help, ToDoubleFunction<Site> value) {
        Gauge.builder(name, site, value).description(help).register(registry);
    }

    private static ToDoubleFunction<Site> ofStore(ToDoubleFunction<StoreStatus> value) {
        return site -> site.store().map(value::applyAsDouble).orElse(Double.NaN);
    }

    private int oneIfBroker(String id, Predicate<BrokerStatus> test) {
        return oneIf(site.brokers().stream().anyMatch(broker -> broker.broker().equals(id) && test.test(broker)));
    }

    private static int oneIf(boolean holds) {
        return holds ? 1 : 0;
    }
}
