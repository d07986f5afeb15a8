package dev.meterwire.device.vkg2;

import dev.meterwire.device.Channel;
import dev.meterwire.device.Chore;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.device.Reads;
import dev.meterwire.device.Task;
import dev.meterwire.device.Writes;
import dev.meterwire.event.Action;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Snapshot;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Request;
import dev.meterwire.runtime.Secret;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The gas and limiter settings. As a chore it keeps them published, since they can be changed at the panel too. */
record GasSettings(Vkg2Client client, @Nullable Secret password) implements Chore {
    static final Action ACTION = Action.of("read_settings", Action.Effect.READS, "Read the gas and limiter settings");

    @Override
    public Future<Duration> run(Channel channel) {
        Firmware firmware = client.info().firmware();
        if (!firmware.hasSettings()) {
            return Future.succeededFuture(DONE);
        }
        return readAndPublish(channel).map(StatusCheck.INTERVAL).recover(failure -> {
            boolean lacksThem = ExchangeException.isRefusal(failure, Requests.NOT_SUPPORTED)
                    || (firmware.mayLackSettings() && PartialRead.isRefusal(failure));
            if (!lacksThem) {
                return Future.failedFuture(failure);
            }
            client.faults(channel).fault("its firmware has no gas or limiter settings, so they are not offered");
            client.dropSettings();
            return Future.succeededFuture(DONE);
        });
    }

    Task readNow() {
        return Task.of(channel -> Writes.insist(() -> readAndPublish(channel))
                .map(values -> Outcome.applied("read " + values.size() + " settings", values)));
    }

    Task write(Map<String, Value> values) {
        return Task.setting(values.keySet(), channel -> {
            List<Supplier<Future<Outcome>>> steps = new ArrayList<>();
            for (SettingsBlock block : SettingsBlock.ALL) {
                if (block.points().stream().anyMatch(point -> values.containsKey(point.name()))) {
                    steps.add(() -> write(channel, block, values));
                }
            }
            // The read-back has decided the outcome; what follows only brings the topics up to date.
            return Writes.inOrder(steps)
                    .compose(outcome -> client.reading(channel)
                            .onSuccess(channel::publish)
                            .compose(reading -> readAndPublish(channel))
                            .transform(refreshed -> Future.succeededFuture(outcome)));
        });
    }

    /** A block is written whole, so it is read just before: its other settings may have been changed at the panel. */
    private Future<Outcome> write(Channel channel, SettingsBlock block, Map<String, Value> values) {
        Request read = client.requests().settings(block);
        return Writes.insist(() -> channel.ask(read)).compose(before -> {
            byte[] patched = block.patch(before, values);
            Map<String, Value> wanted = block.decode(patched);
            wanted.keySet().retainAll(values.keySet());
            return unlock(channel)
                    .compose(
                            sent -> Writes.verified(
                                    channel,
                                    client.requests().write(block, patched),
                                    () -> channel.ask(read),
                                    after -> judge(wanted, block.decode(after), Arrays.equals(before, after))),
                            failure -> PartialRead.isRefusal(failure)
                                    ? Future.succeededFuture(Writes.refused(failure))
                                    : Future.failedFuture(failure))
                    .map(outcome -> outcome.reason() == Reason.REFUSED ? suggestPassword(outcome) : outcome);
        });
    }

    /** It forgets the password after every write. Sending it twice does no harm. */
    private Future<Void> unlock(Channel channel) {
        Secret secret = password;
        return secret == null
                ? Future.succeededFuture()
                : Writes.insist(() -> channel.ask(client.requests().unlock(secret)))
                        .mapEmpty();
    }

    /** With a wrong password it acknowledges the write, and keeps what it had. */
    private Outcome judge(Map<String, Value> wanted, Map<String, Value> readBack, boolean unchanged) {
        Outcome outcome = Writes.compare(wanted, readBack);
        return !outcome.isApplied() && unchanged ? suggestPassword(outcome) : outcome;
    }

    private Outcome suggestPassword(Outcome outcome) {
        String hint = password == null
                ? "; it needs its password, and the device has no 'password' option"
                : "; the device's 'password' is probably wrong, or its settings are locked";
        return new Outcome(outcome.status(), outcome.reason(), outcome.message() + hint, outcome.values());
    }

    private Future<Map<String, Value>> readAndPublish(Channel channel) {
        return Reads.each(
                        SettingsBlock.ALL,
                        block -> channel.ask(client.requests().settings(block)).map(block::decode))
                .map(values -> {
                    channel.publish(Snapshot.Kind.SETTINGS, values);
                    return values;
                });
    }
}
