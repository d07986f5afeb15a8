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
        @Nullable FailsafeRule failsafe) {}
