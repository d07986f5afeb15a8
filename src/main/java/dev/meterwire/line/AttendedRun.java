package dev.meterwire.line;

import dev.meterwire.device.Task;
import dev.meterwire.event.Outcome;
import dev.meterwire.safety.PendingCloses;
import io.vertx.core.Future;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One run of a task that opens a gate for a time: it is stored before it starts, and however it ends, the gate is closed. */
final class AttendedRun {
    private final String device;
    private final Task.Attendance attendance;
    private final PendingCloses pendingCloses;
    private @Nullable DeviceJob job;

    AttendedRun(String device, Task.Attendance attendance, PendingCloses pendingCloses) {
        this.device = device;
        this.attendance = attendance;
        this.pendingCloses = pendingCloses;
    }

    /** The note is written from within the queue, so that a close which comes meanwhile supersedes the task. */
    Task noting(Task task) {
        return task.withBody(channel -> {
            job = (DeviceJob) channel;
            return pendingCloses
                    .opening(device, attendance.purpose())
                    .compose(stored -> task.body().apply(channel));
        });
    }

    /** @param close makes one attempt to close the gate, ahead of everything else */
    Future<Outcome> finish(Outcome outcome, Supplier<Future<Outcome>> close) {
        if (job == null) {
            return Future.succeededFuture(outcome);
        }
        if (outcome.isApplied() || !job.hasWritten()) {
            pendingCloses.settled(device);
            return Future.succeededFuture(attendance.report(outcome, null));
        }
        return close.get().map(closed -> {
            if (PendingCloses.isClosed(closed)) {
                pendingCloses.settled(device);
            } else {
                pendingCloses.close(device);
            }
            return attendance.report(outcome, closed);
        });
    }
}
