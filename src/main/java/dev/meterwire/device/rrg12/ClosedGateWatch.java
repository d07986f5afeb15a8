package dev.meterwire.device.rrg12;

import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.runtime.Notes;

/**
 * With {@code power_up: default}, a power cut turns a closed gate into a regulating one, and the next setpoint would
 * start gas that nobody let through. This notices that, also when the gateway lost power too.
 */
final class ClosedGateWatch {
    private static final String NOTE = "gate";

    private enum State {
        NOT_AT_RISK,
        /** A close was sent, and has not been read back. */
        ASKED,
        CLOSED,
        FORGOTTEN
    }

    private Notes notes = Notes.NONE;
    private State state = State.NOT_AT_RISK;

    void attach(Notes stored) {
        notes = stored;
        state = stored.get(NOTE).map(State::valueOf).orElse(state);
    }

    /** Whether a cut since the last read would have opened the gate, or one has. */
    boolean isAtRisk() {
        return state != State.NOT_AT_RISK;
    }

    /** Until a command gives the gate a position again. */
    boolean isForgotten() {
        return state == State.FORGOTTEN;
    }

    static Rejection refusal() {
        return new Rejection(
                Reason.PRECONDITION,
                "the controller lost power and forgot that its gate was closed, so this would start gas; set the gate too, to closed or regulate");
    }

    void writing(Gate position) {
        if (position != Gate.CLOSED) {
            enter(State.NOT_AT_RISK);
        } else if (state == State.NOT_AT_RISK) {
            enter(State.ASKED);
        }
    }

    /**
     * @param weWrote whether a write of ours may have covered the traces of a cut
     * @return whether this shows a power cut
     */
    boolean observe(Registers now, boolean weWrote) {
        State before = state;
        Gate stored = now.storedGate().orElse(Gate.OPEN);
        if (stored != Gate.REGULATE) {
            enter(stored == Gate.CLOSED && !now.isSet(FlagBit.POWER_UP) ? State.CLOSED : State.NOT_AT_RISK);
        } else if (before == State.CLOSED || before == State.ASKED) {
            boolean cut = now.hasPowerUpDefaults() || (weWrote && before == State.CLOSED);
            enter(cut ? State.FORGOTTEN : State.NOT_AT_RISK);
        }
        return before == State.CLOSED && state == State.FORGOTTEN;
    }

    private void enter(State next) {
        if (next != state) {
            state = next;
            notes.putSoon(NOTE, next.name());
        }
    }
}
