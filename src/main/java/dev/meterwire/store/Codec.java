package dev.meterwire.store;

import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Command;
import dev.meterwire.event.Durable;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Result;
import dev.meterwire.event.Value;
import java.sql.SQLException;
import java.time.LocalDateTime;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Events as the bodies of rows. This is the stored format: see {@link Schema#VERSION}. */
final class Codec {
    private static final int WRITE = 0;
    private static final int RUN = 1;
    private static final int UNREADABLE = 2;

    /** It stands where a result says whether its command has an id, which is 0 or 1. */
    private static final int ALARM = 2;

    private final PointNameLists nameLists;

    Codec(PointNameLists nameLists) {
        this.nameLists = nameLists;
    }

    byte[] encode(Durable event) throws SQLException {
        RowWriter row = new RowWriter();
        if (event instanceof Reading reading) {
            shaped(row, reading.values()).text(reading.device()).whole(reading.seq());
        } else if (event instanceof ArchiveRecord record) {
            shaped(row, record.values())
                    .text(record.device())
                    .text(record.kind())
                    .text(record.period().toString());
        } else {
            return writeResultOrAlarm(row, event).finish();
        }
        return row.whole(event.ts()).finish();
    }

    static RowWriter writeResultOrAlarm(RowWriter row, Durable event) {
        if (event instanceof AlarmStatus alarm) {
            row.whole(0)
                    .whole(ALARM)
                    .text(alarm.id())
                    .text(alarm.state().name())
                    .text(alarm.severity().name())
                    .text(alarm.device())
                    .optionalText(alarm.point())
                    .text(alarm.message())
                    .text(alarm.cause());
            Value value = alarm.value();
            (value == null ? row.whole(0) : row.whole(1).value(value)).whole(alarm.unacknowledged() ? 1 : 0);
        } else if (event instanceof Result result) {
            Outcome outcome = result.outcome();
            write(row, result.command())
                    .text(outcome.status().name())
                    .optionalText(
                            outcome.reason() == null ? null : outcome.reason().name())
                    .text(outcome.message())
                    .namedValues(outcome.values())
                    .namedValues(result.before());
        }
        return row.whole(event.ts());
    }

    static Durable resultOrAlarm(RowReader row) {
        RowReader alarm = row.copy();
        if (alarm.whole() != 0 || alarm.whole() != ALARM) {
            return result(row);
        }
        return new AlarmStatus(
                alarm.text(),
                AlarmStatus.State.valueOf(alarm.text()),
                AlarmStatus.Severity.valueOf(alarm.text()),
                alarm.text(),
                alarm.optionalText(),
                alarm.text(),
                alarm.text(),
                alarm.whole() == 0 ? null : alarm.value(),
                alarm.whole() == 1,
                alarm.whole());
    }

    /** Empty if the row is damaged. */
    Optional<Durable> decode(Lane lane, byte @Nullable [] body) {
        return RowReader.of(body).flatMap(row -> switch (lane) {
            case READINGS -> shaped(row).map(values -> reading(row, values));
            case ARCHIVES -> shaped(row).map(values -> archiveRecord(row, values));
            case RESULTS -> Optional.of(resultOrAlarm(row));
        });
    }

    static byte[] encode(Command command) {
        return write(new RowWriter(), command).finish();
    }

    static Optional<Command> decodeCommand(byte @Nullable [] body) {
        return RowReader.of(body).map(Codec::command);
    }

    private RowWriter shaped(RowWriter row, Map<String, Value> values) throws SQLException {
        row.whole(nameLists.idOf(List.copyOf(values.keySet())));
        values.values().forEach(row::value);
        return row;
    }

    private Optional<Map<String, Value>> shaped(RowReader row) {
        return nameLists.namesOf(row.whole()).map(names -> {
            Map<String, Value> values = new LinkedHashMap<>();
            names.forEach(name -> values.put(name, row.value()));
            return values;
        });
    }

    private static Durable reading(RowReader row, Map<String, Value> values) {
        return new Reading(row.text(), row.whole(), row.whole(), values);
    }

    private static Durable archiveRecord(RowReader row, Map<String, Value> values) {
        return new ArchiveRecord(row.text(), row.text(), LocalDateTime.parse(row.text()), row.whole(), values, "");
    }

    private static Durable result(RowReader row) {
        Command command = command(row);
        Outcome.Status status = Outcome.Status.valueOf(row.text());
        String reason = row.optionalText();
        Outcome outcome =
                new Outcome(status, reason == null ? null : Reason.valueOf(reason), row.text(), row.namedValues());
        return new Result(command, outcome, row.namedValues(), row.whole());
    }

    static RowWriter write(RowWriter row, Command command) {
        row.whole(command.ticket()).optionalText(command.id()).text(command.device());
        if (command.order() instanceof Order.Write write) {
            row.whole(WRITE).namedValues(write.values());
        } else if (command.order() instanceof Order.Run run) {
            row.whole(RUN).text(run.action()).namedValues(run.arguments());
        } else if (command.order() instanceof Order.Unreadable unreadable) {
            row.whole(UNREADABLE).text(unreadable.reason().name()).text(unreadable.message());
        }
        Origin origin = command.origin();
        return row.optionalText(
                        command.expires() == null ? null : command.expires().toString())
                .text(origin.kind().name())
                .text(origin.name())
                .text(origin.replyTo())
                .whole(command.retained() ? 1 : 0);
    }

    static Command command(RowReader row) {
        long ticket = row.whole();
        String id = row.optionalText();
        String device = row.text();
        Order order = switch ((int) row.whole()) {
            case WRITE -> new Order.Write(row.namedValues());
            case RUN -> new Order.Run(row.text(), row.namedValues());
            default -> new Order.Unreadable(Reason.valueOf(row.text()), row.text());
        };
        String expires = row.optionalText();
        Origin origin = new Origin(Origin.Kind.valueOf(row.text()), row.text(), row.text());
        return new Command(
                ticket, id, device, order, expires == null ? null : Long.valueOf(expires), origin, row.whole() == 1);
    }
}
