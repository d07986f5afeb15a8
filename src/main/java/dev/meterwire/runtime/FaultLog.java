package dev.meterwire.runtime;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongSupplier;
import org.slf4j.Logger;

/** Logs a fault when it first happens, and from then on a count of its repeats every ten minutes. */
public final class FaultLog {
    private static final long SUMMARY_INTERVAL = Duration.ofMinutes(10).toNanos();
    private static final int REMEMBERED = 16;

    private static final class Repeats {
        long loggedAt;
        int count;
    }

    private final Logger log;
    private final String subject;
    private final LongSupplier nanos;
    private final Map<String, Repeats> faults = new LinkedHashMap<>();
    private boolean announced;

    /** @param subject what the faults are about, such as "line gas" */
    public FaultLog(Logger log, String subject, LongSupplier nanos) {
        this.log = log;
        this.subject = subject;
        this.nanos = nanos;
    }

    public void fault(String message) {
        fault(message, message);
    }

    /** @param kind what makes faults the same, where their messages differ in detail */
    public void fault(String kind, String message) {
        long now = nanos.getAsLong();
        Repeats repeats = faults.get(kind);
        if (repeats == null) {
            if (faults.size() == REMEMBERED) {
                faults.remove(faults.keySet().iterator().next());
            }
            repeats = new Repeats();
            faults.put(kind, repeats);
        } else if (now - repeats.loggedAt < SUMMARY_INTERVAL) {
            repeats.count++;
            return;
        }
        if (repeats.count == 0) {
            log.warn("{}: {}", subject, message);
        } else {
            long minutes = Duration.ofNanos(now - repeats.loggedAt).toMinutes();
            log.warn("{}: {} ({} times in {} min)", subject, message, repeats.count + 1, minutes);
        }
        repeats.loggedAt = now;
        repeats.count = 0;
        announced = true;
    }

    /** Logs the recovery if the fault was logged, so that something that flaps does not fill the log. */
    public void recovered(String message) {
        if (announced) {
            log.info("{}: {}", subject, message);
        }
        announced = false;
    }
}
