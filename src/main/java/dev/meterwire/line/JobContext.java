package dev.meterwire.line;

import dev.meterwire.device.Chore;
import dev.meterwire.protocol.Request;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.runtime.Clock;

/** What a job needs of the line that it runs on. */
interface JobContext {
    Clock clock();

    SerialFormat format();

    boolean canRetune();

    /** Whether the request must wait, because it could take an overdue reply for its own. */
    boolean holdsBack(Request request, long now);

    /** Something wants a turn. */
    void wake();

    void wake(Device device, Chore chore);
}
