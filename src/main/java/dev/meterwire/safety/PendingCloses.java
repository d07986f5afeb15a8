package dev.meterwire.safety;

import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.Notes;
import dev.meterwire.runtime.Words;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The gates that the agent has opened on its own account, for a dose or a mixture, and must close again whatever
 * happens. Each is noted in the store before it opens, and the note goes only once the gate has read back closed.
 */
public final class PendingCloses {
    private static final Logger LOG = LoggerFactory.getLogger(PendingCloses.class);
    private static final Origin RECOVERY = Origin.of(Origin.Kind.RECOVERY, "");

    private final Holds holds;
    private final Notes open;
    private final Function<String, Map<String, Value>> stopValues;
    private final Map<String, Promise<Outcome>> attempts = new HashMap<>();

    /** @param stopValues gives the values that close a device */
    public PendingCloses(Holds holds, Notes notes, Function<String, Map<String, Value>> stopValues) {
        this.holds = holds;
        this.open = notes.under("open/");
        this.stopValues = stopValues;
    }

    /**
     * Notes that the gate is about to open. It must stay closed unless this succeeds.
     *
     * @param purpose such as "a dose"
     * @return fails with a {@link Rejection}
     */
    public Future<Void> opening(String device, String purpose) {
        return open.put(device, purpose)
                .recover(failure -> Future.failedFuture(new Rejection(
                        Reason.PRECONDITION,
                        "%s must be stored before it starts, so that a crash cannot leave gas flowing, and that failed: %s"
                                .formatted(purpose, Words.cause(failure)))));
    }

    /** What the gate was opened for, until it is known to be closed. */
    public Optional<String> purpose(String device) {
        return open.get(device);
    }

    /** The gate has read back closed, or was never opened after all. */
    public void settled(String device) {
        if (open.get(device).isPresent()) {
            open.remove(device);
        }
    }

    /** Closes the gate if an earlier run of the agent left it open. */
    public void recover(String device) {
        purpose(device).ifPresent(purpose -> {
            LOG.warn(
                    "device {}: its gate was opened for {}, and is not known to be closed; closing it",
                    device,
                    purpose);
            close(device);
        });
    }

    public Future<Outcome> close(String device) {
        return close(device, RECOVERY);
    }

    /** Closes the gate, and keeps trying until it reads back closed. Completes with the outcome of the next attempt. */
    public Future<Outcome> close(String device, Origin origin) {
        Promise<Outcome> attempt = attempts.computeIfAbsent(device, id -> Promise.promise());
        holds.engage(new Hold(
                device,
                origin,
                stopValues.apply(device),
                "its gate is being closed, and has not read back closed yet",
                outcome -> {
                    if (isClosed(outcome)) {
                        settled(device);
                        holds.release(device, origin);
                    }
                    Promise<Outcome> waiting = attempts.remove(device);
                    if (waiting != null) {
                        waiting.complete(outcome);
                    }
                }));
        return attempt.future();
    }

    /** Under external control the close is stored, and takes effect on release: no more can be done. */
    public static boolean isClosed(Outcome ofClose) {
        return ofClose.isApplied()
                || (ofClose.status() == Outcome.Status.FAILED && ofClose.reason() == Reason.EXTERNAL_OVERRIDE);
    }
}
