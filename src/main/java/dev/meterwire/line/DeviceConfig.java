package dev.meterwire.line;

import dev.meterwire.device.Access;
import dev.meterwire.device.Blueprint;
import dev.meterwire.device.Model;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A device as it was configured.
 *
 * @param poll zero for as fast as the line allows
 * @param timeout from the end of a request to the first byte of its reply
 * @param report null to publish every poll
 * @param serialNumber the one that its instrument must have; null to go by the one that was first seen
 * @param baud null if it is the line's
 */
public record DeviceConfig(
        String id,
        Model model,
        int address,
        Blueprint blueprint,
        Access access,
        Duration poll,
        Duration timeout,
        @Nullable ReportRule report,
        @Nullable FailsafeRule failsafe,
        @Nullable String serialNumber,
        @Nullable Integer baud) {

    public DeviceConfig(
            String id,
            Model model,
            int address,
            Blueprint blueprint,
            Access access,
            Duration poll,
            Duration timeout,
            @Nullable ReportRule report,
            @Nullable FailsafeRule failsafe) {
        this(id, model, address, blueprint, access, poll, timeout, report, failsafe, null, null);
    }

    /** The device for a person at the cabinet: every poll is published, and no failsafe runs. */
    public DeviceConfig attended(Blueprint other, Duration interval) {
        return new DeviceConfig(id, model, address, other, access, interval, timeout, null, null, serialNumber, baud);
    }
}
