package dev.meterwire.event;

/** Why a command was not applied. */
public enum Reason implements Keyword {
    MALFORMED,
    UNKNOWN_DEVICE,
    UNKNOWN_POINT,
    NOT_WRITABLE,
    OUT_OF_RANGE,
    RETAINED,
    EXPIRED,
    OFFLINE,
    EXTERNAL_OVERRIDE,
    PRECONDITION,
    BUSY,
    TOO_LARGE,
    REFUSED,
    NOT_APPLIED,
    TIMEOUT,
    INTERRUPTED
}
