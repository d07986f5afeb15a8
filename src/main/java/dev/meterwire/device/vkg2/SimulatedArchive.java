package dev.meterwire.device.vkg2;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.InstantSource;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/**
 * The simulated instrument's clock, and the ring of hourly records that it writes as that clock runs. A record is
 * addressed by the start of its period, and exists once the period is over.
 */
final class SimulatedArchive {
    private static final int CAPACITY = ArchiveExtent.DAYS_HELD * 24;
    private static final int SECONDS_PER_HOUR = 3600;

    /** The real hour, since the epoch, that each date's record covers; the oldest written comes first. */
    private final Map<LocalDateTime, Double> records = new LinkedHashMap<>();

    private final Map<Integer, LocalDateTime> resets = new HashMap<>();
    private final Map<Integer, Double> resetHours = new HashMap<>();
    private final InstantSource time;
    private long clockAhead;
    private LocalDateTime openHour;
    private LocalDateTime end;

    /** Starts full. Like the instrument's, its clock takes no notice of daylight saving. */
    SimulatedArchive(InstantSource time, ZoneId zone) {
        this.time = time;
        clockAhead = zone.getRules().getOffset(time.instant()).getTotalSeconds();
        openHour = Dates.hourOf(clock()).minusHours(CAPACITY);
        end = openHour;
        for (int pipe = 1; pipe <= Pipe.COUNT; pipe++) {
            reset(pipe, openHour.minusDays(200));
        }
    }

    LocalDateTime clock() {
        return LocalDateTime.ofEpochSecond(time.instant().getEpochSecond() + clockAhead, 0, ZoneOffset.UTC);
    }

    /** The present, in real hours since the epoch. */
    double now() {
        return time.millis() / 1000.0 / SECONDS_PER_HOUR;
    }

    void moveClock(Duration step) {
        catchUp();
        clockAhead += step.toSeconds();
        openHour = Dates.hourOf(clock());
    }

    void reset(int pipe, LocalDateTime date) {
        resets.put(pipe, date);
        resetHours.put(pipe, realHour(Dates.hourOf(date)));
    }

    void drop(LocalDateTime date) {
        catchUp();
        records.remove(date);
    }

    byte[] interval() {
        catchUp();
        ByteBuffer dates = ByteBuffer.allocate(40);
        for (int pipe = 1; pipe <= Pipe.COUNT; pipe++) {
            dates.put(Dates.encode(requireNonNull(resets.get(pipe))));
        }
        return dates.put(Dates.encode(end)).array();
    }

    /** The real hour at which the record's period began, if there is such a record. */
    Optional<Double> find(LocalDateTime date, int hoursLong) {
        catchUp();
        return Optional.ofNullable(records.get(date)).filter(hour -> hour + hoursLong <= now());
    }

    boolean wasResetAfter(int pipe, double hour) {
        return requireNonNull(resetHours.get(pipe)) > hour;
    }

    private void catchUp() {
        LocalDateTime current = Dates.hourOf(clock());
        openHour = Dates.later(openHour, current.minusHours(CAPACITY));
        for (; openHour.isBefore(current); openHour = openHour.plusHours(1)) {
            records.remove(openHour);
            records.put(openHour, realHour(openHour));
            end = openHour;
            if (records.size() > CAPACITY) {
                records.remove(records.keySet().iterator().next());
            }
        }
    }

    private double realHour(LocalDateTime date) {
        return (double) (date.toEpochSecond(ZoneOffset.UTC) - clockAhead) / SECONDS_PER_HOUR;
    }
}
