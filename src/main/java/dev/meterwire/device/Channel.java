package dev.meterwire.device;

import dev.meterwire.event.Description;
import dev.meterwire.event.Snapshot;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Request;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Notes;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.Map;

/**
 * A driver's handle for sending requests and publishing values, during one poll, command or background task. While a job asks for its next exchange as soon as the last has ended, no other job
 * speaks to its device; other devices' exchanges may come between.
 */
public interface Channel {
    /** Sends the request, and gives the reply's data or an {@link ExchangeException}. */
    Future<byte[]> ask(Request request);

    /** Lets other jobs use the line, and the device, for a time. */
    default Future<Void> pause(Duration duration) {
        Promise<Void> rested = Promise.promise();
        clock().after(duration, rested::complete);
        return rested.future();
    }

    Clock clock();

    /** Facts about this device that outlive the agent. */
    default Notes notes() {
        return Notes.NONE;
    }

    /** As it is configured; zero for as fast as the line allows. */
    default Duration pollInterval() {
        return Duration.ZERO;
    }

    /** The device as its limits narrow it: for a task that writes more values than it was given. */
    Description offered();

    /** The line's format, at the device's own speed if it has one. */
    SerialFormat format();

    /** False behind a modem, a gateway or a device server that keeps its own settings. */
    boolean canRetune();

    /** Whether replies have come on this line after their timeout. What is billed by should then be read twice. */
    default boolean hasSeenLateReply() {
        return false;
    }

    /** Makes this job's later exchanges use another format. */
    void retune(SerialFormat other);

    /** Publishes a whole reading that was taken outside a poll, such as a read-back. */
    void publish(Map<String, Value> reading);

    /** Publishes all the values of that kind, unless they are what was last published. */
    void publish(Snapshot.Kind kind, Map<String, Value> values);

    /** Publishes and stores an archive record; see {@link ArchiveRecord} for the parameters. */
    void publishArchive(String kind, LocalDateTime period, long ts, Map<String, Value> values, String position);

    /** Makes one of the driver's chores due now. */
    void wake(Chore chore);
}
