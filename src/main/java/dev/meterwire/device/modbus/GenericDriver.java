package dev.meterwire.device.modbus;

import dev.meterwire.device.Channel;
import dev.meterwire.device.Driver;
import dev.meterwire.device.Task;
import dev.meterwire.event.Action;
import dev.meterwire.event.Description;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.ModbusUnit;
import io.vertx.core.Future;
import java.util.Map;

/** Drives one instrument by its profile. */
final class GenericDriver implements Driver {
    /** Offered where some points have their own {@code poll}. */
    static final Action READ_ALL =
            Action.of("read_all", Action.Effect.READS, "Read every point now, the seldom polled ones too");

    private final ModbusUnit unit;
    private final Profile profile;
    private final PointPoller poller;
    private final PointWriter writer;

    /** @param device its id, for the log */
    GenericDriver(String device, ModbusUnit unit, Profile profile) {
        this.unit = unit;
        this.profile = profile;
        this.poller = new PointPoller(device, unit, profile);
        this.writer = new PointWriter(unit, profile);
    }

    @Override
    public Description describe() {
        return profile.description();
    }

    /** The profile is all that is known of it. Anything may have changed while it was away. */
    @Override
    public Future<Void> identify(Channel channel) {
        poller.makeDue(profile.points().keySet());
        return Future.succeededFuture();
    }

    @Override
    public Future<Map<String, Value>> poll(Channel channel) {
        return poller.poll(channel);
    }

    @Override
    public Task write(Map<String, Value> values) {
        writer.check(values);
        return Task.setting(
                values.keySet(),
                channel -> writer.write(channel, values).compose(outcome -> {
                    // The outcome is decided; the poll only brings the state up to date.
                    poller.makeDue(values.keySet());
                    return poll(channel)
                            .onSuccess(channel::publish)
                            .transform(polled -> Future.succeededFuture(outcome));
                }));
    }

    @Override
    public Task run(String action, Map<String, Value> arguments) {
        if (action.equals(RawRead.ACTION.name())) {
            RawRead read = RawRead.of(profile, arguments);
            return Task.of(channel -> read.run(channel, unit));
        }
        return Task.of(channel -> {
            poller.makeDue(profile.points().keySet());
            return poll(channel)
                    .onSuccess(channel::publish)
                    .map(values -> Outcome.applied("read " + values.size() + " points", values));
        });
    }
}
