package dev.meterwire.device.rrg12;

/** The settings that decide how much gas a controller lets through. */
record FlowState(Gate gate, boolean regulates, boolean digital, boolean pressure, int setpoint) {
    /** External control can be released at any moment, so the stored gate is the one that counts. */
    static FlowState of(Registers registers) {
        return new FlowState(
                registers.storedGate().orElse(Gate.REGULATE),
                registers.isSet(FlagBit.MODE),
                registers.isSet(FlagBit.INPUT),
                registers.isSet(FlagBit.CONTROLS),
                registers.setpoint());
    }

    FlowState with(Gate position) {
        return new FlowState(position, regulates, digital, pressure, setpoint);
    }

    FlowState with(FlagBit flag, boolean set) {
        return new FlowState(
                gate,
                flag == FlagBit.MODE ? set : regulates,
                flag == FlagBit.INPUT ? set : digital,
                flag == FlagBit.CONTROLS ? set : pressure,
                setpoint);
    }

    /** Writing a setpoint selects the digital input. */
    FlowState withSetpoint(int hundredths) {
        return new FlowState(gate, regulates, true, pressure, hundredths);
    }

    boolean isIdle() {
        return gate == Gate.CLOSED || (gate == Gate.REGULATE && regulates && digital && setpoint == 0);
    }

    /**
     * Whether this certainly lets no more gas through than the other. What flows from the analog input, under pressure
     * control and while it only measures is not known, so each of those compares only with itself.
     */
    boolean letsThroughAtMost(FlowState other) {
        if (isIdle() || other.gate == Gate.OPEN) {
            return true;
        }
        if (gate != other.gate || regulates != other.regulates) {
            return false;
        }
        return !regulates
                || (pressure == other.pressure && digital == other.digital && (!digital || setpoint <= other.setpoint));
    }
}
