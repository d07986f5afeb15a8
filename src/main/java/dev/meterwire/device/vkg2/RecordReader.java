package dev.meterwire.device.vkg2;

import dev.meterwire.device.Channel;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.device.Reads;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.Words;
import io.vertx.core.Future;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads one archive record. A request that goes unanswered fails the whole, so that no record is passed over for it. */
record RecordReader(Vkg2Client client, Channel channel, Source source) {
    /** What the instrument has at a date. */
    sealed interface Answer {}

    record Found(Map<String, Value> values) implements Answer {}

    record Hole() implements Answer {}

    record Refused(String cause) implements Answer {}

    /** What the pipes have answered so far. */
    private static final class Pipes {
        final List<Pipe> present = new ArrayList<>();
        final Map<PartialRead, Throwable> refused = new LinkedHashMap<>();
    }

    /** @param pipes those that can have a record at that date; none on an instrument that has only sensors in use */
    Future<Answer> read(LocalDateTime date, List<Pipe> pipes) {
        return readOnce(date, pipes)
                .compose(first ->
                        channel.hasSeenLateReply() ? confirm(first, date, pipes) : Future.succeededFuture(first));
    }

    /** A record names neither its date nor its pipe, and is billed by, so on a slow line two reads must agree. */
    private Future<Answer> confirm(Answer first, LocalDateTime date, List<Pipe> pipes) {
        return readOnce(date, pipes).map(second -> {
            if (!second.equals(first)) {
                throw ExchangeException.unusable("two reads of its record of " + date + " differ");
            }
            return second;
        });
    }

    private Future<Answer> readOnce(LocalDateTime date, List<Pipe> pipes) {
        return channel.ask(client.requests().seek(date))
                .compose(there -> pipes.isEmpty() ? sensorsAlone() : withPipes(pipes))
                .recover(failure -> {
                    if (!PartialRead.isRefusal(failure)) {
                        return Future.failedFuture(failure);
                    }
                    return Future.succeededFuture(
                            PartialRead.isHole(failure) ? new Hole() : new Refused(Words.cause(failure)));
                });
    }

    private Future<Answer> withPipes(List<Pipe> asked) {
        Pipes pipes = new Pipes();
        return Reads.each(Pipe.runs(asked), run -> readRun(run, pipes)).compose(values -> {
            if (pipes.present.isEmpty()) {
                Optional<Throwable> refusal = pipes.refused.values().stream().findFirst();
                return Future.succeededFuture(
                        refusal.isPresent() ? new Refused(Words.cause(refusal.get())) : new Hole());
            }
            // One pipe that is refused must not cost the others their volumes.
            pipes.refused.forEach((part, refusal) -> values.putAll(part.refused(refusal, client.faults(channel))));
            List<PartialRead> rest = new ArrayList<>();
            if (!client.configuration().sensors().isEmpty()) {
                rest.add(client.sensors(source));
            }
            rest.addAll(client.alarms(source, pipes.present));
            return complete(values, rest);
        });
    }

    private Future<Answer> sensorsAlone() {
        return client.configuration().sensors().isEmpty()
                ? Future.succeededFuture(new Hole())
                : client.sensors(source)
                        .insist(channel)
                        .compose(values -> complete(values, client.alarms(source, List.of())));
    }

    /** One pipe without data makes the instrument refuse its whole run, so then each is asked alone. */
    private Future<Map<String, Value>> readRun(List<Pipe> run, Pipes pipes) {
        PartialRead part = client.pipes(source, run);
        return (run.size() > 1 ? part.read(channel) : part.insist(channel)).transform(reply -> {
            if (reply.succeeded()) {
                pipes.present.addAll(run);
                return Future.succeededFuture(reply.result());
            }
            if (!PartialRead.isRefusal(reply.cause())) {
                return Future.failedFuture(reply.cause());
            }
            if (run.size() > 1) {
                return Reads.each(run, pipe -> readRun(List.of(pipe), pipes));
            }
            if (!PartialRead.isHole(reply.cause())) {
                pipes.refused.put(part, reply.cause());
            }
            return Future.succeededFuture(Map.of());
        });
    }

    private Future<Answer> complete(Map<String, Value> values, List<PartialRead> rest) {
        return Reads.each(rest, part -> part.readIfOffered(channel, client.faults(channel)))
                .map(more -> {
                    values.putAll(more);
                    return new Found(values);
                });
    }
}
