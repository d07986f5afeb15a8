package dev.meterwire.mqtt.sparkplug;

import dev.meterwire.event.Point;

/** How much a birth says. It cannot be split, so for a broker with a small limit it is shortened, a step at a time. */
enum BirthDetail {
    WHOLE,
    NO_DOCUMENTATION,
    NO_PROPERTIES,
    /** Settings and diagnostics are left out, unless they may be written. */
    WRITABLE_SETTINGS,
    NO_SETTINGS;

    boolean includes(MetricDefinition metric) {
        Point.Role role = metric.point().role();
        return compareTo(WRITABLE_SETTINGS) < 0
                || (role != Point.Role.SETTING && role != Point.Role.DIAGNOSTIC)
                || (this == WRITABLE_SETTINGS && metric.writable());
    }
}
