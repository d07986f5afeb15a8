package dev.meterwire.line;

import dev.meterwire.event.Value;
import java.time.Duration;
import java.util.Map;

/**
 * What to set when nobody can command the device.
 *
 * @param after how long no broker that may command must have been out of reach
 */
public record FailsafeRule(Duration after, Map<String, Value> values, boolean onShutdown) {}
