package dev.meterwire.cli;

import dev.meterwire.config.Config;
import dev.meterwire.device.Channel;
import dev.meterwire.device.Driver;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Value;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.line.LineConfig;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.store.Store;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;

/** A past for the demonstration's charts: each driver polls a simulator whose clock runs through the last week. */
final class SimulatedWeek implements InstantSource {
    private static final Duration LENGTH = Duration.ofDays(7);

    /** The note from which the console knows how much of the history to label as simulated. */
    private static final String NOTE = "simulated_until";

    private final Instant end;
    private Instant now;

    private SimulatedWeek(Instant end) {
        this.end = end;
        this.now = end.minus(LENGTH);
    }

    /** Fills the store before the agent opens it. Blocks. */
    static void load(Config config) {
        Instant end = Instant.now();
        try (Store store = Store.open(config.store(), Set.of(), InstantSource.system(), status -> {})) {
            for (LineConfig line : config.lines()) {
                for (DeviceConfig device : line.devices()) {
                    store.addHistory(new SimulatedWeek(end).readings(device, line.format()))
                            .await();
                }
            }
            store.putNote(NOTE, Long.toString(end.toEpochMilli())).await();
        }
    }

    @Override
    public Instant instant() {
        return now;
    }

    private Stream<Reading> readings(DeviceConfig device, SerialFormat format) {
        Driver driver = device.blueprint().newDriver("");
        Channel channel = new DirectChannel(
                device.model().simulator(device.address(), this).orElseThrow(), driver, format, this);
        driver.identify(channel);
        boolean controller = driver.describe().point("setpoint").isPresent();
        return Stream.iterate(now, at -> at.isBefore(end), this::next).map(at -> {
            now = at;
            Map<String, Value> values = driver.poll(channel).result();
            if (controller) {
                driver.write(Map.of("setpoint", Value.of(setpointOf(device))))
                        .body()
                        .apply(channel)
                        .await();
            }
            return new Reading(device.id(), 0, at.toEpochMilli(), values);
        });
    }

    /** As densely as the chart of each range needs. */
    private Instant next(Instant at) {
        long hoursAgo = Duration.between(at, end).toHours();
        return at.plusSeconds(hoursAgo < 1 ? 5 : hoursAgo < 24 ? 60 : 300);
    }

    /** Runs of three hours at different flows, with a pause between them. */
    private int setpointOf(DeviceConfig device) {
        long minute = Duration.between(end.minus(LENGTH), now).toMinutes() + 20;
        return minute % 180 < 150 ? 20 + new Random(minute / 180 * 31 + device.address()).nextInt(12) * 5 : 0;
    }
}
