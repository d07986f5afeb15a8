package dev.meterwire.line;

import dev.meterwire.device.Blueprint;
import dev.meterwire.line.link.Direction;
import dev.meterwire.line.link.PortName;
import dev.meterwire.protocol.SerialFormat;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/**
 * A line as it was configured.
 *
 * @param fingerprint differs whenever anything about the line or its devices does
 * @param silence before every frame, whoever spoke last
 * @param modbusTcp whether its requests go as Modbus TCP, to a server or a gateway
 * @param connectDelay the wait after the port opens, before the first request
 */
public record LineConfig(
        String id,
        PortName port,
        SerialFormat format,
        Direction direction,
        List<DeviceConfig> devices,
        String fingerprint,
        Duration silence,
        boolean modbusTcp,
        Duration connectDelay) {
    /** A nominal round trip on a local network. */
    private static final Duration MODBUS_TCP_EXCHANGE = Duration.ofMillis(1);

    public LineConfig {
        devices = List.copyOf(devices);
    }

    /** A line with serial framing, and no wait after the port opens. */
    public LineConfig(
            String id,
            PortName port,
            SerialFormat format,
            Direction direction,
            List<DeviceConfig> devices,
            String fingerprint,
            Duration silence) {
        this(id, port, format, direction, devices, fingerprint, silence, false, Duration.ZERO);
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
        return new LineConfig(id, otherPort, format, direction, devices, fingerprint, silence, modbusTcp, connectDelay);
    }

    /** The same line speaking Modbus TCP, which has no silences. */
    public LineConfig overModbusTcp() {
        return new LineConfig(id, port, format, direction, devices, fingerprint, Duration.ZERO, true, connectDelay);
    }

    public LineConfig withConnectDelay(Duration delay) {
        return new LineConfig(id, port, format, direction, devices, fingerprint, silence, modbusTcp, delay);
    }

    /** The line on which a person talks to one device. The others are still on the wire, so their silence is kept. */
    public LineConfig withOnly(DeviceConfig device) {
        return new LineConfig(
                id,
                port.waitingForCall(),
                format,
                direction,
                List.of(device),
                fingerprint,
                silence,
                modbusTcp,
                connectDelay);
    }

    /** The line's format, at the device's own speed if it has one. */
    public SerialFormat formatOf(DeviceConfig device) {
        return formatOf(device, format);
    }

    private static SerialFormat formatOf(DeviceConfig device, SerialFormat format) {
        return device.baud() == null ? format : format.withBaud(device.baud());
    }

    private static Duration silenceFor(SerialFormat format, List<DeviceConfig> devices) {
        return devices.stream()
                .map(device -> silenceOf(device, format))
                .max(Comparator.naturalOrder())
                .orElse(format.frameGap());
    }

    private static Duration silenceOf(DeviceConfig device, SerialFormat format) {
        return Collections.max(List.of(
                device.model().wiring().silence(), formatOf(device, format).frameGap()));
    }

    /** What one poll of the device takes of the line, if the instrument answers after its own silence. */
    public Duration pollTime(DeviceConfig device) {
        Blueprint.PollCost cost = device.blueprint().pollCost();
        if (modbusTcp) {
            return MODBUS_TCP_EXCHANGE.multipliedBy(cost.exchanges());
        }
        return formatOf(device)
                .timeOf(cost.bytes())
                .plus(silence.plus(silenceOf(device, format)).multipliedBy(cost.exchanges()));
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
