package dev.meterwire.report;

import dev.meterwire.event.Description;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Point;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.runtime.Bus;
import dev.meterwire.store.History;
import dev.meterwire.store.Store;
import java.io.IOException;
import java.time.Clock;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes one device's reports, from what is stored and from the instrument. It blocks, so keep it off the event loop. */
public final class Reports {
    static final String READ_ARCHIVE = "read_archive";

    /** Told how far the reading of the instrument has come, on the thread that makes the report. */
    @FunctionalInterface
    public interface Progress {
        /** @param share from 0 to 1 */
        void show(double share, String text);
    }

    private final String device;
    private final History history;
    private final Instrument instrument;
    private final Clock clock;

    /** @param clock its zone is the one in which a counter's days start */
    public Reports(String device, History history, Instrument instrument, Clock clock) {
        this.device = device;
        this.history = history;
        this.instrument = instrument;
        this.clock = clock;
    }

    /** @param origin who asks the instrument for the records that are not stored; null to use the store alone */
    public static Reports inAgent(Bus bus, Store store, String device, @Nullable Origin origin) {
        return new Reports(
                device,
                store.history(),
                new AgentInstrument(bus, device, origin),
                Clock.system(ZoneId.systemDefault()));
    }

    /** Whether such a device has a report: it keeps an archive, or has a counter. */
    public static boolean offeredBy(Description description) {
        return keepsArchive(description) || !counters(description).isEmpty();
    }

    /** Whether its report comes from the instrument's own archive, and not from history. */
    public static boolean keepsArchive(Description description) {
        return description.action(READ_ARCHIVE).isPresent();
    }

    /**
     * What cannot be had is shown as missing.
     *
     * @throws Rejection if the device has no report
     * @throws IOException if nothing is stored for the period and the instrument cannot be read
     */
    public Report make(ReportPeriod period, Language language, Progress progress)
            throws IOException, InterruptedException {
        Description description = instrument.description();
        ReportBuilder report = new ReportBuilder(device, period, language, LocalDateTime.now(clock));
        if (keepsArchive(description)) {
            ArchiveData data = new ArchiveGatherer(device, history, instrument, period, clock).gather(progress);
            return new GasReport(report, data).build(instrument.description());
        }
        if (!offeredBy(description)) {
            throw new Rejection(
                    Reason.UNKNOWN_POINT,
                    device + " has no report: it keeps no archive, and none of its points has 'counter: true'");
        }
        CounterReport counters = new CounterReport(report, clock);
        for (Point counter : counters(description)) {
            counters.add(counter, CounterSeries.read(history, device, counter.name(), counters.from(), counters.to()));
        }
        return counters.build(description);
    }

    private static List<Point> counters(Description description) {
        return description.points().stream()
                .filter(point -> point.counter() != null)
                .toList();
    }
}
