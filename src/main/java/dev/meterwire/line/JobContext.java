package dev.meterwire.line;

import dev.meterwire.device.Chore;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.runtime.Clock;

/** What a job needs of the line that it runs on. */
interface JobContext {
    Clock clock();

    SerialFormat formatOf(Device device);

    boolean canRetune();

    /** Whether the job's request must wait: for its device's rest to end, or for an overdue reply to come. */
    boolean holdsBack(DeviceJob job, long now);

    /** Whether the job's request cannot be sent until an earlier, unanswered one has been settled. */
    boolean needsResync(DeviceJob job);

    boolean hasSeenLateReply();

    /** Something wants a turn. */
    void wake();

    void wake(Device device, Chore chore);
}
