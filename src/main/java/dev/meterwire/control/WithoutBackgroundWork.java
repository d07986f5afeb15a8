package dev.meterwire.control;

import dev.meterwire.device.Blueprint;
import dev.meterwire.device.Channel;
import dev.meterwire.device.Driver;
import dev.meterwire.device.Task;
import dev.meterwire.event.Description;
import dev.meterwire.event.Point;
import dev.meterwire.event.Value;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.Map;

/** A device whose driver starts no background work, such as collecting archives that nobody would keep. */
record WithoutBackgroundWork(Blueprint blueprint) implements Blueprint {
    @Override
    public Description catalogue() {
        return blueprint.catalogue();
    }

    @Override
    public Driver newDriver(String archivePosition) {
        return new Idle(blueprint.newDriver(archivePosition));
    }

    @Override
    public Blueprint.PollCost pollCost() {
        return blueprint.pollCost();
    }

    @Override
    public Duration pause() {
        return blueprint.pause();
    }

    @Override
    public Map<String, Point> completeLimits(Map<String, Point> limited) {
        return blueprint.completeLimits(limited);
    }

    record Idle(Driver driver) implements Driver {
        @Override
        public Description describe() {
            return driver.describe();
        }

        @Override
        public Future<Void> identify(Channel channel) {
            return driver.identify(channel);
        }

        @Override
        public boolean hasSerialNumber() {
            return driver.hasSerialNumber();
        }

        @Override
        public Future<Void> readSerialNumber(Channel channel) {
            return driver.readSerialNumber(channel);
        }

        @Override
        public Future<Map<String, Value>> poll(Channel channel) {
            return driver.poll(channel);
        }

        @Override
        public Task write(Map<String, Value> values) {
            return driver.write(values);
        }

        @Override
        public boolean canHoldTogether(Map.Entry<String, Value> one, Map.Entry<String, Value> other) {
            return driver.canHoldTogether(one, other);
        }

        @Override
        public Task run(String action, Map<String, Value> arguments) {
            return driver.run(action, arguments);
        }
    }
}
