package dev.meterwire.line;

import dev.meterwire.device.Blueprint;
import dev.meterwire.line.link.Direction;
import dev.meterwire.line.link.PortName;
import dev.meterwire.protocol.SerialFormat;
import java.time.Duration;
import java.util.List;

/**
 * A line as it was configured.
 *
 * @param fingerprint differs whenever anything about the line or its devices does
 * @param silence before every frame, whoever spoke last
 */
public record LineConfig(
        String id,
        PortName port,
        SerialFormat format,
        Direction direction,
        List<DeviceConfig> devices,
        String fingerprint,
        Duration silence) {
    public LineConfig {
        devices = List.copyOf(devices);
    }

    /** With the longest silence that Modbus or any model on the line asks for. */
    public LineConfig(
            String id,
            PortName port,
            SerialFormat format,
            Direction direction,
            List<DeviceConfig> devices,
            String fingerprint) {
        this(id, port, format, direction, devices, fingerprint, silenceFor(format, devices));
    }

    public LineConfig on(PortName otherPort) {
        return new LineConfig(id, otherPort, format, direction, devices, fingerprint, silence);
    }

    /** The line for talking to one device. The others are still on the wire, so their silence is kept. */
    public LineConfig withOnly(DeviceConfig device) {
        return new LineConfig(id, port, format, direction, List.of(device), fingerprint, silence);
    }

    private static Duration silenceFor(SerialFormat format, List<DeviceConfig> devices) {
        return devices.stream()
                .map(device -> device.model().wiring().silence())
                .reduce(format.frameGap(), (one, other) -> one.compareTo(other) > 0 ? one : other);
    }

    /** What one poll of the device takes of the line, if the instrument answers after its own silence. */
    public Duration pollTime(DeviceConfig device) {
        Blueprint.PollCost cost = device.blueprint().pollCost();
        Duration own = device.model().wiring().silence();
        Duration turnaround = own.compareTo(format.frameGap()) > 0 ? own : format.frameGap();
        return format.timeOf(cost.bytes()).plus(silence().plus(turnaround).multipliedBy(cost.exchanges()));
    }

    /** The share of the line that the polls with a fixed rate need; above 1 it is overbooked. */
    public double load() {
        return devices.stream()
                .filter(device -> !device.poll().isZero())
                .mapToDouble(device ->
                        (double) pollTime(device).toNanos() / device.poll().toNanos())
                .sum();
    }
}
