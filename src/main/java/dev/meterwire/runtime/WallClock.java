package dev.meterwire.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Instant;

/** Tells a wall clock that has been set from one that has not. A gateway without a battery starts in 1970. */
public final class WallClock {
    /** No real moment in this program's life is earlier. */
    public static final Instant BUILD_DATE = buildDate();

    private WallClock() {}

    public static boolean isSet(long epochMillis) {
        return epochMillis >= BUILD_DATE.toEpochMilli();
    }

    private static Instant buildDate() {
        try (InputStream text = requireNonNull(WallClock.class.getResourceAsStream("build-date.txt"))) {
            return Instant.parse(new String(text.readAllBytes(), UTF_8).strip());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
