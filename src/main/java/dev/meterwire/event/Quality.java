package dev.meterwire.event;

/** How far a value can be taken as a measurement. */
public enum Quality implements Keyword {
    GOOD,
    /** A constant that the instrument is set to use in a sensor's place. */
    SUBSTITUTED,
    NOT_MEASURING,
    SENSOR_FAULT,
    DEVICE_FAULT,
    /** NaN, infinity, or a code that the protocol does not define. */
    INVALID
}
