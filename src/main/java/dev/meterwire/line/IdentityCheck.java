package dev.meterwire.line;

import dev.meterwire.device.Channel;
import dev.meterwire.device.Driver;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.device.Task;
import dev.meterwire.device.Writes;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.Clock;
import dev.meterwire.safety.SerialNumbers;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Makes sure that the instrument which answers in a device's place is the device's own. */
final class IdentityCheck {
    static final String SERIAL_NUMBER = "serial_number";

    /** Cables that are swapped between two polls cause no miss. */
    private static final long ROUTINE = Duration.ofMinutes(5).toNanos();

    private final String device;
    private final Driver driver;
    private final SerialNumbers numbers;
    private final Clock clock;
    private Consumer<Optional<SerialNumbers.Mismatch>> listener = found -> {};
    private @Nullable String mismatch;
    private boolean portChanged = true;
    private boolean missed;
    private long checkedAt;

    IdentityCheck(String device, Driver driver, SerialNumbers numbers, Clock clock) {
        this.device = device;
        this.driver = driver;
        this.numbers = numbers;
        this.clock = clock;
    }

    /** The listener is told what each reading of the number has shown. */
    void onChecked(Consumer<Optional<SerialNumbers.Mismatch>> checked) {
        listener = checked;
    }

    /** Why the instrument that last answered is the wrong one; null if it is not. */
    @Nullable
    String mismatch() {
        return mismatch;
    }

    void portChanged() {
        portChanged = true;
    }

    void missedPoll() {
        missed = true;
    }

    /** Whether something has happened since the last check that a swap would also cause. */
    boolean isInDoubt() {
        return mismatch != null || ((portChanged || missed) && numbers.canBeMixedUp(device));
    }

    /** Before a poll: reads the number again if there is doubt, and now and then. */
    Future<Void> checkIfDue(Channel channel) {
        boolean routine = clock.nanos() - checkedAt > ROUTINE && numbers.canBeMixedUp(device);
        return routine || isInDoubt() ? check(channel) : Future.succeededFuture();
    }

    /** Fails with an {@link ExchangeException} if the instrument does not answer, or is the wrong one. */
    Future<Void> check(Channel channel) {
        return driver.readSerialNumber(channel).compose(read -> judge());
    }

    /** The same, but it fails only if the instrument does not answer. */
    Future<Void> read(Channel channel) {
        return driver.readSerialNumber(channel).compose(read -> judge().otherwiseEmpty());
    }

    /** The same as {@link #check}, once the driver has identified the instrument. */
    Future<Void> judge() {
        Value number = driver.describe().identity().get(SERIAL_NUMBER);
        portChanged = false;
        missed = false;
        checkedAt = clock.nanos();
        if (number != null) {
            Optional<SerialNumbers.Mismatch> found = numbers.seen(device, number.display());
            mismatch = found.map(SerialNumbers.Mismatch::reason).orElse(null);
            listener.accept(found);
        }
        return mismatch == null ? Future.succeededFuture() : Future.failedFuture(ExchangeException.unusable(mismatch));
    }

    /** The task, which writes only once any doubt is settled. */
    Task before(Task task) {
        return task.withBody(channel -> isInDoubt()
                ? Writes.insist(() -> check(channel)).compose(own -> task.body().apply(channel))
                : task.body().apply(channel));
    }

    /**
     * A stop cannot wait for a doubt to be settled: it is written unless the instrument is known to be the wrong one,
     * and counts only if it then proves to be the right one.
     */
    Task around(Task stop) {
        return stop.withBody(channel -> {
            boolean askFirst = isInDoubt() && (portChanged || mismatch != null);
            return (askFirst ? check(channel) : Future.<Void>succeededFuture())
                    .transform(asked -> mismatch != null
                            ? Future.failedFuture(new Rejection(Reason.OFFLINE, device + " is offline: " + mismatch))
                            : stop.body().apply(channel))
                    .compose(outcome -> isInDoubt()
                            ? Writes.insist(() -> check(channel)).map(outcome)
                            : Future.succeededFuture(outcome));
        });
    }
}
