package dev.meterwire.event;

/** News of one device. A subscriber receives them in the order in which they happened. */
public sealed interface DeviceEvent extends Event
        permits DeviceMeta, DeviceStatus, Reading, Snapshot, ArchiveRecord, DeviceRemoved {
    String device();
}
