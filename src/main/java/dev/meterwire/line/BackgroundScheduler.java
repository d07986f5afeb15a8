package dev.meterwire.line;

import dev.meterwire.device.Chore;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.event.Exchanged;
import dev.meterwire.runtime.Backoff;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decides when the drivers' background tasks ({@link Chore}) run. They take turns, and only those of online devices run. */
final class BackgroundScheduler {
    private static final Duration FIRST_RETRY = Duration.ofSeconds(1);
    private static final Duration LONGEST_RETRY = Duration.ofMinutes(2);

    private static final class Slot {
        final Device device;
        final Chore chore;
        final Backoff backoff = new Backoff(FIRST_RETRY, LONGEST_RETRY);

        @Nullable
        DeviceJob job;

        long due;
        boolean wokenMeanwhile;
        boolean failed;

        Slot(Device device, Chore chore) {
            this.device = device;
            this.chore = chore;
        }

        boolean isWanted(long now) {
            return job != null ? job.wantsTurn() : due <= now && device.isOnline();
        }
    }

    /** The one that ran last is last. */
    private final List<Slot> slots = new ArrayList<>();

    private final JobContext line;

    BackgroundScheduler(JobContext line) {
        this.line = line;
    }

    void cameOnline(Device device) {
        device.driver().chores().forEach(chore -> wake(device, chore));
    }

    /** What failed may have failed for want of the port, and a modem's call may be over before the back-off is. */
    void portOpened(long now) {
        for (Slot slot : slots) {
            if (slot.failed && slot.job == null) {
                slot.backoff.reset();
                slot.due = now;
            }
        }
    }

    void wake(Device device, Chore chore) {
        Slot slot = slots.stream()
                .filter(known -> known.device == device && known.chore.equals(chore))
                .findFirst()
                .orElseGet(() -> {
                    slots.add(new Slot(device, chore));
                    return slots.get(slots.size() - 1);
                });
        slot.due = line.clock().nanos();
        slot.wokenMeanwhile = slot.job != null;
    }

    boolean isWanted(long now) {
        for (Slot slot : slots) {
            if (slot.isWanted(now)) {
                return true;
            }
        }
        return false;
    }

    @Nullable
    DeviceJob next(long now) {
        // A copy, since a chore may end, and move, without an exchange.
        for (Slot slot : isWanted(now) ? List.copyOf(slots) : List.<Slot>of()) {
            if (slot.isWanted(now)) {
                if (slot.job == null) {
                    slot.job = new DeviceJob(DeviceJob.Kind.CHORE, slot.device, line, job -> run(slot, job));
                }
                DeviceJob job = slot.job.takeTurn(now);
                if (job != null) {
                    return job;
                }
            }
        }
        return null;
    }

    long nextDue(long now) {
        long next = Long.MAX_VALUE;
        for (Slot slot : slots) {
            next = slot.job == null && slot.due > now ? Math.min(next, slot.due) : next;
        }
        return next;
    }

    private void run(Slot slot, DeviceJob job) {
        Future.succeededFuture().compose(ready -> slot.chore.run(job)).onComplete(step -> {
            slot.failed = step.failed();
            if (step.succeeded()) {
                slot.backoff.reset();
            } else if (!ExchangeException.is(step.cause(), Exchanged.Ending.PORT_CLOSED)) {
                slot.device.complain("reading its settings or archives failed, and will be retried", step.cause());
            }
            Duration wait = step.failed() ? slot.backoff.next() : slot.wokenMeanwhile ? Duration.ZERO : step.result();
            // Never due at the very moment of this turn, so that a chore without exchanges cannot spin.
            slot.due = line.clock().nanos() + Math.max(1, wait.toNanos());
            slot.job = null;
            slot.wokenMeanwhile = false;
            slots.remove(slot);
            slots.add(slot);
        });
    }
}
