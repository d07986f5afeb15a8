package dev.meterwire.control;

import static java.util.Objects.requireNonNull;

import dev.meterwire.device.TypedDates;
import dev.meterwire.event.Action;
import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Order;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import dev.meterwire.line.DeviceConfig;
import java.io.IOException;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A range of an instrument's archive that a person has asked for. */
public final class ArchiveRange {
    private static final String ACTION = "read_archive";

    /** @param records all that were read, even if the outcome says that it ended early */
    public record Export(List<ArchiveRecord> records, Outcome outcome) {}

    /** @param share of the range that has been read, from 0 to 1 */
    public record Step(ArchiveRecord newest, int records, double share) {}

    private final Order.Run order;
    private final LocalDateTime end;

    /**
     * Without a date, that side is as far as the archive goes.
     *
     * @throws Rejection if the device has no such archive, or a date cannot be read
     */
    public ArchiveRange(DeviceConfig device, @Nullable String kind, @Nullable String from, @Nullable String to) {
        Action action = device.blueprint()
                .catalogue()
                .action(ACTION)
                .orElseThrow(() -> new Rejection(
                        Reason.UNKNOWN_POINT,
                        device.id() + " keeps no archive: it is a "
                                + device.model().title()));
        Map<String, Value> arguments = new LinkedHashMap<>();
        Optional.ofNullable(kind).ifPresent(typed -> arguments.put("kind", Value.of(typed)));
        Optional.ofNullable(from)
                .ifPresent(typed ->
                        arguments.put("from", Value.of(TypedDates.from(typed).toString())));
        Optional.ofNullable(to)
                .ifPresent(typed ->
                        arguments.put("to", Value.of(TypedDates.to(typed).toString())));
        LocalDateTime now = LocalDateTime.now(ZoneId.systemDefault());
        order = new Order.Run(ACTION, action.accept(arguments));
        end = to == null ? now : Collections.min(List.of(now, TypedDates.to(to)));
    }

    /** @throws Rejection if the reading was never begun */
    public Export read(Operator operator, Consumer<Step> progress) throws IOException, InterruptedException {
        operator.requireOnline();
        List<ArchiveRecord> records = new ArrayList<>();
        Outcome outcome = operator.ask(order, event -> {
                    // A record with a position belongs to the agent's own collection, which may be anywhere.
                    if (event instanceof ArchiveRecord record
                            && record.position().isEmpty()) {
                        records.add(record);
                        progress.accept(new Step(record, records.size(), share(records.get(0), record)));
                    }
                })
                .outcome();
        if (outcome.reason() == Reason.BUSY || (outcome.status() == Outcome.Status.REJECTED && records.isEmpty())) {
            throw new Rejection(requireNonNull(outcome.reason()), outcome.message());
        }
        // Someone else's range may have been ending while ours waited for its turn.
        int ours = (int) outcome.values()
                .getOrDefault("records", Value.of(records.size()))
                .number()
                .orElseThrow();
        return new Export(List.copyOf(records.subList(Math.max(0, records.size() - ours), records.size())), outcome);
    }

    private double share(ArchiveRecord first, ArchiveRecord newest) {
        long whole = Math.max(1, ChronoUnit.HOURS.between(first.period(), end));
        // The first record may be the end of someone else's range, and so later than ours.
        long done = Math.max(0, ChronoUnit.HOURS.between(first.period(), newest.period()));
        return Math.min(1, (double) done / whole);
    }
}
