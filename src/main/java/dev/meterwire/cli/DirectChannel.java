package dev.meterwire.cli;

import dev.meterwire.device.Channel;
import dev.meterwire.device.Chore;
import dev.meterwire.device.Driver;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.device.Simulator;
import dev.meterwire.event.Description;
import dev.meterwire.event.Snapshot;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Match;
import dev.meterwire.protocol.ReplyParser;
import dev.meterwire.protocol.Request;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.runtime.Clock;
import io.vertx.core.Future;
import java.time.Duration;
import java.time.InstantSource;
import java.time.LocalDateTime;
import java.util.Map;
import java.util.Optional;
import reactor.core.scheduler.Schedulers;

/** A driver's way straight to a simulator, with no line between them. Every exchange ends at once, and nothing is published. */
record DirectChannel(Simulator instrument, Driver driver, SerialFormat format, InstantSource time) implements Channel {
    @Override
    public Future<byte[]> ask(Request request) {
        ReplyParser parser = new ReplyParser(request, false);
        Optional<Match.Reply> reply =
                instrument.answer(request.frame()).flatMap(parser::feed).or(parser::finish);
        if (reply.orElse(null) instanceof Match.Data data) {
            return Future.succeededFuture(data.bytes());
        }
        return Future.failedFuture(reply.map(refusal -> ExchangeException.refused((Match.Refusal) refusal))
                .orElseGet(() -> ExchangeException.unusable("no reply")));
    }

    @Override
    public Future<Void> pause(Duration duration) {
        return Future.succeededFuture();
    }

    @Override
    public Clock clock() {
        return new Clock(Schedulers.immediate(), time);
    }

    @Override
    public Description offered() {
        return driver.describe();
    }

    @Override
    public boolean canRetune() {
        return false;
    }

    @Override
    public void retune(SerialFormat other) {}

    @Override
    public void publish(Map<String, Value> reading) {}

    @Override
    public void publish(Snapshot.Kind kind, Map<String, Value> values) {}

    @Override
    public void publishArchive(
            String kind, LocalDateTime period, long ts, Map<String, Value> values, String position) {}

    @Override
    public void wake(Chore chore) {}
}
