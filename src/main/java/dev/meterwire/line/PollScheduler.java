package dev.meterwire.line;

import dev.meterwire.device.ExchangeException;
import dev.meterwire.event.Exchanged;
import dev.meterwire.runtime.Backoff;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Decides when each device is polled: on a fixed grid while it answers, and with back-off while it is silent. */
final class PollScheduler {
    private static final Duration FIRST_BACKOFF = Duration.ofMillis(500);

    /** A device that comes back is seen within ten seconds, its identification included. */
    private static final Duration LONGEST_BACKOFF = Duration.ofSeconds(8);

    /** A closed port fails a poll at once, so its polls need a pace of their own. */
    private static final long CLOSED_PORT_PACE = Duration.ofMillis(500).toNanos();

    /** While a failsafe holds, a power cut of its device must not go unseen for a long period or a back-off. */
    private static final long WATCHFUL_PACE = Duration.ofSeconds(1).toNanos();

    private static final class Slot {
        final Device device;
        final Backoff backoff = new Backoff(FIRST_BACKOFF, LONGEST_BACKOFF);

        @Nullable
        DeviceJob job;

        long due;
        boolean waitsForPort;
        boolean watched;

        Slot(Device device, long due) {
            this.device = device;
            this.due = due;
        }
    }

    /** Kept in the order of their due times: the longest wait goes first, which is fair when the line is overbooked. */
    private final List<Slot> slots = new ArrayList<>();

    private final JobContext line;
    private final Consumer<Device> cameOnline;
    private long finished;

    PollScheduler(Collection<Device> devices, JobContext line, Consumer<Device> cameOnline) {
        this.line = line;
        this.cameOnline = cameOnline;
        long now = line.clock().nanos();
        devices.forEach(device -> slots.add(new Slot(device, now)));
    }

    /** How many polls have ended, well or not. */
    long finished() {
        return finished;
    }

    @Nullable
    DeviceJob next(long now) {
        for (int index = 0; index < slots.size() && slots.get(index).due <= now; index++) {
            Slot slot = slots.get(index);
            if (slot.job == null) {
                slot.job = new DeviceJob(DeviceJob.Kind.POLL, slot.device, line, job -> run(slot, job));
            }
            DeviceJob job = slot.job.takeTurn(now);
            // A poll that waits for its device must not give away the turns of those behind it for long.
            if (job != null && (job == slot.job || !job.runsLong())) {
                return job;
            }
        }
        return null;
    }

    long nextDue(long now) {
        for (Slot slot : slots) {
            if (slot.due > now) {
                return slot.due;
            }
        }
        return Long.MAX_VALUE;
    }

    /**
     * The devices that were out of reach because the port was are polled at once.
     *
     * @param newCall whether a modem has called. The last call may have died unseen, so all that are offline are polled
     */
    void portOpened(long now, boolean newCall) {
        for (Slot slot : List.copyOf(slots)) {
            if ((slot.waitsForPort || (newCall && slot.device.isOffline())) && slot.job == null) {
                slot.backoff.reset();
                move(slot, now);
            }
        }
    }

    /** The next call may be long in coming, so the devices must not stay online until their next poll is due. */
    void callEnded(long now) {
        for (Slot slot : List.copyOf(slots)) {
            if (!slot.waitsForPort && slot.job == null) {
                move(slot, now);
            }
        }
    }

    /** Polls the device at least every second from now on, or no longer. */
    void watch(Device device, boolean closely) {
        Slot slot =
                slots.stream().filter(each -> each.device == device).findFirst().orElseThrow();
        slot.watched = closely;
        if (closely) {
            move(slot, Math.min(slot.due, line.clock().nanos() + WATCHFUL_PACE));
            line.wake();
        }
    }

    private void run(Slot slot, DeviceJob job) {
        boolean wasOnline = slot.device.isOnline();
        slot.device.poll(job).onComplete(poll -> {
            finished++;
            slot.job = null;
            slot.waitsForPort = poll.failed() && ExchangeException.is(poll.cause(), Exchanged.Ending.PORT_CLOSED);
            long now = line.clock().nanos();
            long due = following(slot, poll.cause(), now);
            move(slot, slot.watched ? Math.min(due, now + WATCHFUL_PACE) : due);
            if (!wasOnline && slot.device.isOnline()) {
                cameOnline.accept(slot.device);
            }
        });
    }

    private static long following(Slot slot, @Nullable Throwable failure, long now) {
        long period = slot.device.config().poll().toNanos();
        // Counted from when it was due, so that nothing drifts. Slots that were missed are dropped, not made up for.
        long onGrid = period == 0 ? now : slot.due + period * Math.max(1, (now - slot.due) / period);
        if (failure == null) {
            slot.backoff.reset();
            return onGrid;
        }
        if (slot.waitsForPort || !(failure instanceof ExchangeException)) {
            return now + CLOSED_PORT_PACE;
        }
        if (slot.device.isOnline()) {
            return onGrid;
        }
        long soonEnough = Math.min(onGrid, now + (slot.device.isOffline() ? LONGEST_BACKOFF : FIRST_BACKOFF).toNanos());
        // A device that garbles or refuses is there, and may be right next time.
        boolean dead = slot.device.isOffline() && ExchangeException.is(failure, Exchanged.Ending.SILENCE);
        return dead ? Math.max(soonEnough, now + slot.backoff.next().toNanos()) : soonEnough;
    }

    private void move(Slot slot, long due) {
        slots.remove(slot);
        slot.due = due;
        int index = slots.size();
        while (index > 0 && slots.get(index - 1).due > due) {
            index--;
        }
        slots.add(index, slot);
    }
}
