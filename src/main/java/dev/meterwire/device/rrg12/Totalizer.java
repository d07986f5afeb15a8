package dev.meterwire.device.rrg12;

import dev.meterwire.device.Channel;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.FlowUnit;
import dev.meterwire.runtime.Notes;
import dev.meterwire.runtime.WallClock;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.Map;
import java.util.OptionalInt;

/** Adds up what has flowed, from every read of the controller, and the time in which nothing could be added. */
final class Totalizer {
    private static final String NOTE = "total";

    /** In hundredths of a per cent: the vendor's bound on the drift of the zero. */
    private static final int ZERO_DRIFT = 50;

    /** An idle controller that shows more than this leaks, and that gas is real. */
    private static final int LEAK = 200;

    /** How much later than its poll a read may come, and still say what flowed before it. */
    private static final Duration LATENESS = Duration.ofSeconds(5);

    /** While nothing flows, only the time is stored, from which a restart's gap is counted. */
    private static final long IDLE_SAVE_INTERVAL = Duration.ofSeconds(10).toNanos();

    private final FullScale scale;
    private final FlowUnit unit;
    private Notes notes = Notes.NONE;
    private long longestInterval;
    /** In cm³ or grams, so that it survives a change of the unit. */
    private double total;

    private double gapSeconds;
    private OptionalInt flow = OptionalInt.empty();
    private int rawFlow;
    private boolean decaying;
    private long readAt;
    private long savedAt;

    Totalizer(FullScale scale, FlowUnit unit) {
        this.scale = scale;
        this.unit = unit;
    }

    void attach(Channel channel) {
        notes = channel.notes();
        longestInterval = channel.pollInterval().multipliedBy(2).plus(LATENESS).toNanos();
        readAt = channel.clock().nanos();
        notes.get(NOTE).map(note -> note.split(" ", -1)).ifPresent(fields -> {
            total = Double.parseDouble(fields[0]);
            long stoppedAt = Long.parseLong(fields[2]);
            // Only the wall clock has run meanwhile.
            long away = WallClock.isSet(stoppedAt) ? Math.max(0, channel.clock().millis() - stoppedAt) : 0;
            gapSeconds = Double.parseDouble(fields[1]) + away / 1e3;
        });
    }

    /** Whether there is an agent's store to keep the total in. */
    boolean isKept() {
        return !notes.equals(Notes.NONE);
    }

    void missed() {
        flow = OptionalInt.empty();
    }

    /** @param afterWrite whether this is a read-back: the flow was then the earlier one until a moment ago */
    void observe(Registers registers, boolean afterWrite, Clock clock) {
        long now = clock.nanos();
        OptionalInt before = flow;
        flow = counted(registers);
        double seconds = (now - readAt) / 1e9;
        double added = 0;
        if (before.isPresent() && flow.isPresent() && now - readAt <= longestInterval) {
            double mean = afterWrite ? before.getAsInt() : (before.getAsInt() + flow.getAsInt()) / 2.0;
            added = mean / 10_000 * scale.value().doubleValue() * unit.size() * seconds / unit.seconds();
            total += added;
        } else {
            gapSeconds += seconds;
        }
        readAt = now;
        if (added > 0 || before.isEmpty() || now - savedAt >= IDLE_SAVE_INTERVAL) {
            savedAt = now;
            notes.putSoon(NOTE, note(clock));
        }
    }

    /** Completes when the zero is stored. */
    Future<Void> reset(Clock clock) {
        total = 0;
        gapSeconds = 0;
        return notes.put(NOTE, note(clock));
    }

    void addTo(Map<String, Value> reading) {
        Value none = Value.fault(Quality.NOT_MEASURING);
        reading.put(Points.TOTAL, isKept() ? Value.of(Math.rint(total * 1e3) / (1e3 * unit.size())) : none);
        reading.put(Points.TOTAL_GAP, isKept() ? Value.of(Math.rint(gapSeconds * 10) / 10) : none);
    }

    /** The flow without the drift of the zero; empty if no flow was measured. */
    private OptionalInt counted(Registers registers) {
        if (registers.flow().isEmpty() || registers.isSet(FlagBit.CONTROLS) || registers.isZeroing()) {
            return OptionalInt.empty();
        }
        int measured = registers.flow().getAsInt();
        FlowState state = FlowState.of(registers).with(registers.gate().orElse(Gate.REGULATE));
        // What dies away after a close has still passed.
        decaying =
                !state.isIdle() || (decaying && measured > ZERO_DRIFT / 5 && (measured < rawFlow || measured > LEAK));
        rawFlow = measured;
        boolean asked = state.digital() && state.regulates();
        int floor = state.isIdle() ? (decaying ? 0 : LEAK) : asked ? 0 : ZERO_DRIFT;
        return OptionalInt.of(measured > floor ? measured : 0);
    }

    private String note(Clock clock) {
        return total + " " + gapSeconds + " " + clock.millis();
    }
}
