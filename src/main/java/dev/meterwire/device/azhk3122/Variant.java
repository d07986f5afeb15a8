package dev.meterwire.device.azhk3122;

import dev.meterwire.event.Keyword;

/** The two builds of the analyzer. They differ in their registers, and in where the error bits stand. */
public enum Variant implements Keyword {
    PANEL("V01", 4, 0),
    /** Its lowest error bit is for the BVD-8 relay unit, which moves the others up by one. */
    WALL("V02", 8, 1);

    /** How its firmware version starts. */
    final String firmwarePrefix;

    final int relays;
    final int firstErrorBit;

    Variant(String firmwarePrefix, int relays, int firstErrorBit) {
        this.firmwarePrefix = firmwarePrefix;
        this.relays = relays;
        this.firstErrorBit = firstErrorBit;
    }
}
