package dev.meterwire.device;

import dev.meterwire.event.Exchanged.Ending;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Request;
import dev.meterwire.runtime.Words;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Helpers that write and then read back. An acknowledgement proves nothing, so only what is read back decides the outcome. */
public final class Writes {
    private static final int READ_ATTEMPTS = 3;

    private Writes() {}

    /**
     * Sends a write once, reads the instrument whether or not it was acknowledged, and lets the judge compare. An
     * exception reply gives {@code failed/refused}.
     */
    public static <T> Future<Outcome> verified(
            Channel channel, Request write, Supplier<Future<T>> readBack, Function<T, Outcome> judge) {
        return channel.ask(write).transform(sent -> {
            if (sent.succeeded() || isUnanswered(sent.cause())) {
                return insist(readBack).map(judge);
            }
            return ExchangeException.is(sent.cause(), Ending.REFUSED)
                    ? Future.succeededFuture(refused(sent.cause()))
                    : Future.failedFuture(sent.cause());
        });
    }

    /** Tries a read up to three times while it goes unanswered. */
    public static <T> Future<T> insist(Supplier<Future<T>> read) {
        Future<T> result = read.get();
        for (int attempt = 1; attempt < READ_ATTEMPTS; attempt++) {
            result = result.recover(failure -> isUnanswered(failure) ? read.get() : Future.failedFuture(failure));
        }
        return result;
    }

    /** Applied if every wanted value is among those read back, else {@code failed/not_applied}. */
    public static Outcome compare(Map<String, Value> wanted, Map<String, Value> readBack) {
        Map<String, Value> found = new LinkedHashMap<>();
        List<String> differences = new ArrayList<>();
        wanted.forEach((name, value) -> {
            Value actual = readBack.getOrDefault(name, Value.fault(Quality.INVALID));
            found.put(name, actual);
            if (!actual.equals(value)) {
                differences.add(name + " reads back as " + actual.display() + ", not " + value.display());
            }
        });
        return differences.isEmpty()
                ? Outcome.applied(inWords(found), found)
                : Outcome.failed(Reason.NOT_APPLIED, String.join("; ", differences), found);
    }

    /** Runs the steps one after another until one does not succeed. The outcome holds the values of all that ran. */
    public static Future<Outcome> inOrder(List<Supplier<Future<Outcome>>> steps) {
        Future<Outcome> chain = steps.get(0).get();
        for (Supplier<Future<Outcome>> step : steps.subList(1, steps.size())) {
            chain = chain.compose(done -> done.isSuccess()
                    ? step.get().recover(Writes::cutShort).map(next -> join(done, next))
                    : Future.succeededFuture(done));
        }
        return chain;
    }

    public static Outcome refused(Throwable refusal) {
        return Outcome.failed(Reason.REFUSED, "the instrument answered with " + Words.cause(refusal), Map.of());
    }

    /** Whether the request may have been carried out, with its answer lost. */
    public static boolean isUnanswered(Throwable failure) {
        return ExchangeException.is(failure, Ending.SILENCE) || ExchangeException.is(failure, Ending.GARBLED);
    }

    /** After an earlier step has written, it is too late to say that nothing was. */
    private static Future<Outcome> cutShort(Throwable failure) {
        return failure instanceof Rejection
                ? Future.succeededFuture(Outcome.failed(Reason.NOT_APPLIED, Words.cause(failure), Map.of()))
                : Future.failedFuture(failure);
    }

    private static Outcome join(Outcome earlier, Outcome later) {
        Map<String, Value> values = new LinkedHashMap<>(earlier.values());
        values.putAll(later.values());
        Outcome.Status status = later.isApplied() ? earlier.status() : later.status();
        return new Outcome(status, later.reason(), earlier.message() + "; " + later.message(), values);
    }

    private static String inWords(Map<String, Value> values) {
        return values.entrySet().stream()
                .map(entry -> entry.getKey() + " is " + entry.getValue().display())
                .collect(Collectors.joining("; "));
    }
}
