package dev.meterwire.event;

/** An event that is stored, and delivered at least once. */
public sealed interface Durable permits Reading, ArchiveRecord, Result, AlarmStatus {
    /** When it happened, in epoch milliseconds. */
    long ts();
}
