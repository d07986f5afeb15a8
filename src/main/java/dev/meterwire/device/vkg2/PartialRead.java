package dev.meterwire.device.vkg2;

import dev.meterwire.device.Channel;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.device.Reads;
import dev.meterwire.event.Exchanged;
import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Request;
import dev.meterwire.runtime.FaultLog;
import dev.meterwire.runtime.Words;
import io.vertx.core.Future;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * One request's share of a reading or of a record.
 *
 * @param points those that its reply gives values to
 */
record PartialRead(Request request, Function<byte[], Map<String, Value>> decoder, Supplier<Stream<Point>> points) {
    private static final int ATTEMPTS = 3;

    /** Whether the instrument said that it has nothing for the date, which is an answer and not a fault. */
    static boolean isHole(Throwable failure) {
        return ExchangeException.isRefusal(failure, Requests.NO_DATA)
                || ExchangeException.isRefusal(failure, Requests.ARCHIVE_EMPTY);
    }

    static boolean isRefusal(Throwable failure) {
        return ExchangeException.is(failure, Exchanged.Ending.REFUSED);
    }

    Future<Map<String, Value>> read(Channel channel) {
        return channel.ask(request).map(decoder);
    }

    /** Asks again after a refusal that may pass. */
    Future<Map<String, Value>> insist(Channel channel) {
        Future<Map<String, Value>> result = read(channel);
        for (int attempt = 1; attempt < ATTEMPTS; attempt++) {
            result = result.recover(
                    failure -> isRefusal(failure) && !isFinal(failure) ? read(channel) : Future.failedFuture(failure));
        }
        return result;
    }

    /** For a part that the rest can do without: a refusal leaves its points without values. Silence still fails. */
    Future<Map<String, Value>> readIfOffered(Channel channel, FaultLog log) {
        return insist(channel)
                .recover(failure -> isRefusal(failure)
                        ? Future.succeededFuture(refused(failure, log))
                        : Future.failedFuture(failure));
    }

    /** Its points without values, and why. */
    Map<String, Value> refused(Throwable refusal, FaultLog log) {
        if (!isHole(refusal)) {
            log.fault("refused to " + request.meaning() + " (" + Words.cause(refusal) + "), so those values are null");
        }
        return Reads.faults(points.get().toList(), isFinal(refusal) ? Quality.NOT_MEASURING : Quality.DEVICE_FAULT);
    }

    private static boolean isFinal(Throwable refusal) {
        return isHole(refusal) || ExchangeException.isRefusal(refusal, Requests.NOT_SUPPORTED);
    }
}
