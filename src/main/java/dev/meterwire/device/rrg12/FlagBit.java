package dev.meterwire.device.rrg12;

import dev.meterwire.event.Keyword;
import dev.meterwire.event.Point;
import dev.meterwire.event.Value;
import java.util.List;

/** The single bits of the first flags that choose between two things. */
enum FlagBit implements Keyword {
    MODE(0, "measure", "regulate", "Whether it only measures, or also regulates"),
    INPUT(1, "analog", "digital", "Where the setpoint comes from"),
    CONTROLS(5, "flow", "pressure", "What it regulates"),
    POWER_UP(4, "default", "restore", "Whether it keeps its settings through a power cut");

    final int bit;
    private final String clear;
    private final String set;
    private final String description;

    FlagBit(int bit, String clear, String set, String description) {
        this.bit = bit;
        this.clear = clear;
        this.set = set;
        this.description = description;
    }

    Point point() {
        return Point.choice(keyword(), List.of(clear, set), description).canBeSet();
    }

    Value choice(boolean isSet) {
        return Value.of(isSet ? set : clear);
    }

    boolean isSetBy(Value choice) {
        return choice.display().equals(set);
    }
}
