package dev.meterwire.device;

import io.vertx.core.Future;
import java.time.Duration;

/** A driver's background task, such as reading settings or an archive. It runs in the line's spare time, and its failures never make the device offline. */
@FunctionalInterface
public interface Chore {
    /** Not again, until the device next comes online or the chore is woken. */
    Duration DONE = Duration.ofDays(36_500);

    /** Does one short piece of the work, and says how long until the next. After a failure it is tried again later. */
    Future<Duration> run(Channel channel);
}
