package dev.meterwire.control;

import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.DeviceRemoved;
import dev.meterwire.event.DeviceStatus;
import dev.meterwire.event.Event;
import dev.meterwire.event.Exchanged;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Result;
import dev.meterwire.event.Snapshot;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.Set;

/** The agent's events as they cross the socket. The JSON for brokers will not do: it leaves some of each out. */
final class EventCodec {
    private enum Kind {
        META,
        STATUS,
        READING,
        SNAPSHOT,
        RECORD,
        REMOVED,
        EXCHANGE,
        RESULT
    }

    private EventCodec() {}

    /** @param event of a kind that a {@link DeviceSubscription} gives */
    static Encoder encode(Event event) {
        Encoder out = new Encoder();
        if (event instanceof DeviceMeta meta) {
            out.choice(Kind.META).text(meta.device()).text(meta.line()).text(meta.model());
            DescriptionCodec.write(out.flag(meta.identified()), meta.description());
            return out.list(meta.writable(), out::text);
        } else if (event instanceof DeviceStatus status) {
            out.choice(Kind.STATUS).text(status.device()).flag(status.online());
            return out.maybe(status.reason(), out::text).whole(status.ts());
        } else if (event instanceof Reading reading) {
            out.choice(Kind.READING).text(reading.device()).whole(reading.seq());
            return out.whole(reading.ts()).values(reading.values());
        } else if (event instanceof Snapshot snapshot) {
            out.choice(Kind.SNAPSHOT).text(snapshot.device()).choice(snapshot.kind());
            return out.whole(snapshot.ts()).values(snapshot.values());
        } else if (event instanceof ArchiveRecord record) {
            out.choice(Kind.RECORD).text(record.device()).text(record.kind());
            out.text(record.period().toString()).whole(record.ts());
            return out.values(record.values()).text(record.position());
        } else if (event instanceof DeviceRemoved removed) {
            return out.choice(Kind.REMOVED).text(removed.device());
        } else if (event instanceof Exchanged exchange) {
            out.choice(Kind.EXCHANGE)
                    .text(exchange.line())
                    .text(exchange.device())
                    .whole(exchange.ts());
            out.text(exchange.meaning()).text(exchange.sent()).text(exchange.heard());
            out.choice(exchange.ending()).text(exchange.detail());
            return out.whole(exchange.replyTime().toNanos())
                    .whole(exchange.lineTime().toNanos());
        }
        Result result = (Result) event;
        Outcome outcome = result.outcome();
        CommandCodec.write(out.choice(Kind.RESULT), result.command());
        out.choice(outcome.status()).maybe(outcome.reason(), out::choice);
        return out.text(outcome.message())
                .values(outcome.values())
                .values(result.before())
                .whole(result.ts());
    }

    static Event read(Decoder in) {
        return switch (in.choice(Kind.class)) {
            case META ->
                new DeviceMeta(
                        in.text(),
                        in.text(),
                        in.text(),
                        in.flag(),
                        DescriptionCodec.read(in),
                        Set.copyOf(in.list(in::text)));
            case STATUS -> new DeviceStatus(in.text(), in.flag(), in.maybe(in::text), in.whole());
            case READING -> new Reading(in.text(), in.whole(), in.whole(), in.values());
            case SNAPSHOT -> new Snapshot(in.text(), in.choice(Snapshot.Kind.class), in.whole(), in.values());
            case RECORD ->
                new ArchiveRecord(
                        in.text(), in.text(), LocalDateTime.parse(in.text()), in.whole(), in.values(), in.text());
            case REMOVED -> new DeviceRemoved(in.text());
            case EXCHANGE -> exchange(in);
            case RESULT -> new Result(CommandCodec.read(in), outcome(in), in.values(), in.whole());
        };
    }

    private static Exchanged exchange(Decoder in) {
        return new Exchanged(
                in.text(),
                in.text(),
                in.whole(),
                in.text(),
                in.text(),
                in.text(),
                in.choice(Exchanged.Ending.class),
                in.text(),
                Duration.ofNanos(in.whole()),
                Duration.ofNanos(in.whole()));
    }

    private static Outcome outcome(Decoder in) {
        return new Outcome(
                in.choice(Outcome.Status.class), in.maybe(() -> in.choice(Reason.class)), in.text(), in.values());
    }
}
