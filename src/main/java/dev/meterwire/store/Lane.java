package dev.meterwire.store;

import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Durable;
import dev.meterwire.event.Keyword;
import dev.meterwire.event.Reading;

/** The store keeps three logs, so that a result or a billed record never waits behind a backlog of readings. */
public enum Lane implements Keyword {
    /** Results of commands, and changes of alarms. */
    RESULTS,
    ARCHIVES,
    READINGS;

    static Lane of(Durable event) {
        return event instanceof Reading ? READINGS : event instanceof ArchiveRecord ? ARCHIVES : RESULTS;
    }
}
