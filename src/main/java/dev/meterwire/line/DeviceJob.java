package dev.meterwire.line;

import static java.util.Objects.requireNonNull;

import dev.meterwire.device.Channel;
import dev.meterwire.device.Chore;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Description;
import dev.meterwire.event.Exchanged;
import dev.meterwire.event.Rejection;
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
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One poll, background step or command that is running on a device. Its driver sees it as a {@link Channel}. */
final class DeviceJob implements Channel {
    enum Kind {
        POLL,
        CHORE,
        COMMAND
    }

    private static final int LONG_RUN = 8;

    private record PendingRequest(Request request, Promise<byte[]> answer, long askedAt) {}

    private final Kind kind;
    private final Device device;
    private final JobContext line;
    private @Nullable Consumer<DeviceJob> start;
    private @Nullable PendingRequest ask;
    private SerialFormat tuning;
    private int exchangesInARow;
    private boolean begun;
    private boolean written;
    private boolean repeated;
    private boolean cancelled;
    private boolean urgent;
    private boolean inFlight;
    private @Nullable Rejection writesBarred;

    /** @param start runs when the job first has its turn, so that a command is planned on the newest knowledge */
    DeviceJob(Kind kind, Device device, JobContext line, Consumer<DeviceJob> start) {
        this.kind = kind;
        this.device = device;
        this.line = line;
        this.start = start;
        this.tuning = line.formatOf(device);
    }

    Kind kind() {
        return kind;
    }

    Device device() {
        return device;
    }

    /** Whether it has yet to start, or has a request to send. Otherwise it is pausing, or over. */
    boolean wantsTurn() {
        return start != null || ask != null;
    }

    /** Whether any of its requests has reached the wire. */
    boolean hasBegun() {
        return begun;
    }

    /** Whether a request that can change the instrument has reached the wire. */
    boolean hasWritten() {
        return written;
    }

    /** Whether it has held its device for so many exchanges that other devices must be let in between. */
    boolean runsLong() {
        return exchangesInARow > LONG_RUN;
    }

    SerialFormat tuning() {
        return tuning;
    }

    Request request() {
        return requireNonNull(ask).request();
    }

    /** When its driver asked for the present request, on the monotonic clock. */
    long askedAt() {
        return requireNonNull(ask).askedAt();
    }

    /**
     * The job to give the turn to, for this one to get on: itself, or the one that is in the middle of talking to its
     * device. Null if neither can send now.
     */
    @Nullable
    DeviceJob takeTurn(long now) {
        while (urgent && start != null && isWaitingForResync(device.holder())) {
            requireNonNull(device.holder())
                    .fail(new ExchangeException(Exchanged.Ending.SILENCE, "a gate close could not wait for its reply"));
        }
        DeviceJob holder = device.holder();
        if (holder != null && holder != this) {
            return holder.takeTurn(now);
        }
        Consumer<DeviceJob> first = start;
        if (first != null) {
            start = null;
            first.accept(this);
        }
        return ask == null || line.holdsBack(this, now) ? null : this;
    }

    /** Makes it a job that does not wait while another tries to get back in step with their device. */
    void markUrgent() {
        urgent = true;
    }

    void sent() {
        begun = true;
        inFlight = true;
        written |= request().writes();
        exchangesInARow++;
        device.hold(this);
    }

    /** @param resync whether what went unanswered was not its own request, but the one that had to go first */
    boolean mayRepeat(boolean resync) {
        return ask != null && !repeated && (resync || ask.request().isRepeatable());
    }

    /** Leaves its request to be sent once more, without its driver knowing. */
    void repeat() {
        repeated = true;
    }

    void succeed(byte[] data) {
        answer(promise -> promise.complete(data));
    }

    void fail(ExchangeException failure) {
        answer(promise -> promise.fail(failure));
    }

    /** Fails every write that has not left yet. Reads go on, so that it can still say what it has done. */
    void barWrites(Rejection why) {
        writesBarred = why;
        if (ask != null && !inFlight && ask.request().writes()) {
            answer(promise -> promise.fail(why));
        }
    }

    /** Nothing more is sent for it, and its driver's futures are left incomplete. */
    void cancel() {
        cancelled = true;
        start = null;
        ask = null;
        device.release(this);
    }

    private boolean isWaitingForResync(@Nullable DeviceJob job) {
        return job != null && job.ask != null && line.needsResync(job);
    }

    private void answer(Consumer<Promise<byte[]>> completion) {
        PendingRequest answered = ask;
        ask = null;
        repeated = false;
        inFlight = false;
        if (answered != null) {
            completion.accept(answered.answer());
        }
        if (ask == null) {
            exchangesInARow = 0;
            device.release(this);
        }
    }

    @Override
    public Future<byte[]> ask(Request request) {
        if (ask != null) {
            throw new IllegalStateException("a driver asks for one exchange at a time");
        }
        if (writesBarred != null && request.writes()) {
            return Future.failedFuture(writesBarred);
        }
        Promise<byte[]> answer = Promise.promise();
        if (!cancelled) {
            ask = new PendingRequest(request, answer, clock().nanos());
            line.wake();
        }
        return answer.future();
    }

    @Override
    public Clock clock() {
        return line.clock();
    }

    @Override
    public Notes notes() {
        return device.notes();
    }

    @Override
    public Duration pollInterval() {
        return device.config().poll();
    }

    @Override
    public Description offered() {
        return device.meta().description();
    }

    @Override
    public SerialFormat format() {
        return line.formatOf(device);
    }

    @Override
    public boolean canRetune() {
        return line.canRetune();
    }

    @Override
    public boolean hasSeenLateReply() {
        return line.hasSeenLateReply();
    }

    @Override
    public void retune(SerialFormat other) {
        tuning = other;
    }

    @Override
    public void publish(Map<String, Value> reading) {
        device.publishReadBack(reading);
    }

    @Override
    public void publish(Snapshot.Kind snapshot, Map<String, Value> values) {
        device.publish(snapshot, values);
    }

    @Override
    public void publishArchive(
            String archive, LocalDateTime period, long ts, Map<String, Value> values, String position) {
        device.publish(new ArchiveRecord(device.id(), archive, period, ts, values, position));
    }

    @Override
    public void wake(Chore chore) {
        line.wake(device, chore);
    }
}
