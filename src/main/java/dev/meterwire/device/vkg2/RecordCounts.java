package dev.meterwire.device.vkg2;

/** What has become of the records that were asked for. */
final class RecordCounts {
    int published;

    /** Refused, and given up. */
    int refused;
}
