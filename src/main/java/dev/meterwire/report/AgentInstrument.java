package dev.meterwire.report;

import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Command;
import dev.meterwire.event.Description;
import dev.meterwire.event.Event;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Result;
import dev.meterwire.event.Typed;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.Bus;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.Disposables;

/**
 * An instrument as a worker thread of the agent reaches it: by a command on the bus.
 *
 * @param origin null if the instrument may not be asked
 */
record AgentInstrument(Bus bus, String device, @Nullable Origin origin) implements Instrument {
    /** Longer than a driver waits for a record before it gives the range up. */
    private static final Duration PATIENCE = Duration.ofMinutes(3);

    private static final int MOST_WAITING = 1000;

    @Override
    public Description description() {
        return bus.site()
                .device(device)
                .orElseThrow(() -> new Rejection(Reason.UNKNOWN_DEVICE, "there is no device " + Typed.quote(device)))
                .meta()
                .description();
    }

    @Override
    public Outcome readArchive(String kind, LocalDateTime from, LocalDateTime to, Consumer<ArchiveRecord> records)
            throws InterruptedException {
        if (origin == null) {
            return Outcome.rejected(Reason.NOT_WRITABLE, "this user may only read what is stored");
        }
        Map<String, Value> range =
                Map.of("kind", Value.of(kind), "from", Value.of(from.toString()), "to", Value.of(to.toString()));
        Command command = Command.of(device, new Order.Run(Reports.READ_ARCHIVE, range), origin);
        BlockingQueue<Event> events = new LinkedBlockingQueue<>(MOST_WAITING);
        Disposable subscriptions = Disposables.composite(
                bus.onDevices(event -> {
                    if (event instanceof ArchiveRecord record
                            && record.device().equals(device)
                            && record.position().isEmpty()) {
                        events.offer(record);
                    }
                }),
                bus.onResults(result -> {
                    if (result.command().ticket() == command.ticket()) {
                        events.offer(result);
                    }
                }));
        try {
            bus.publish(command);
            while (true) {
                Event event = events.poll(PATIENCE.toSeconds(), TimeUnit.SECONDS);
                if (event instanceof ArchiveRecord record) {
                    records.accept(record);
                } else {
                    return event instanceof Result result
                            ? result.outcome()
                            : Outcome.unknown(Reason.TIMEOUT, "the instrument stopped answering");
                }
            }
        } finally {
            subscriptions.dispose();
        }
    }
}
