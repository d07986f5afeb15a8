package dev.meterwire.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.meterwire.event.Action;
import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Command;
import dev.meterwire.event.Description;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.DeviceRemoved;
import dev.meterwire.event.DeviceStatus;
import dev.meterwire.event.Event;
import dev.meterwire.event.Exchanged;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Result;
import dev.meterwire.event.Snapshot;
import dev.meterwire.event.Value;
import java.io.IOException;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class EventMessagesTest {
    private static final Map<String, Value> VALUES = Map.of(
            "number",
            Value.of(123456789.125),
            "flag",
            Value.of(true),
            "text",
            Value.of("м³\n"),
            "fault",
            Value.fault(Quality.SENSOR_FAULT),
            "constant",
            new Value.Substituted(20));

    private static final Map<String, Value> TYPED = Map.of("to", Value.of("42,5"), "rate", Value.of(1));
    private static final List<Action> ACTIONS = List.of(Action.of("zero", Action.Effect.COMMISSIONS, "Zero"));

    static List<Event> events() {
        Description description = new Description(
                Map.of("serial", Value.of(12)),
                List.of(
                        Point.choice("gate", List.of("open", "closed"), "Gate")
                                .canBeSet()
                                .stopsAt("closed"),
                        Point.number("flow", "%", "Flow").range(0, 100),
                        Point.integer("gate", "", "Gate").as(Point.Role.ARCHIVE)),
                ACTIONS);
        Origin origin = Origin.of(Origin.Kind.COMMAND_LINE, "anna");
        return List.of(
                new DeviceMeta("a", "gas", "rrg12", true, description, Set.of("gate")),
                new DeviceStatus("a", false, "no reply", 5),
                new DeviceStatus("a", true, null, 5),
                new Reading("a", 1, 2, VALUES),
                new Snapshot("a", Snapshot.Kind.SETTINGS, 3, VALUES),
                new ArchiveRecord("a", "daily", LocalDateTime.of(2026, 12, 20, 10, 0), 4, VALUES, "here"),
                new DeviceRemoved("a"),
                new Exchanged(
                        "gas",
                        "a",
                        6,
                        "read",
                        "01",
                        "02",
                        Exchanged.Ending.GARBLED,
                        "noise",
                        Duration.ofNanos(7),
                        Duration.ofNanos(8)),
                new Result(
                        Command.of("a", new Order.Write(TYPED), origin), Outcome.applied("done", Map.of()), VALUES, 9),
                new Result(
                        Command.of("a", new Order.Run("ramp", TYPED), origin),
                        Outcome.failed(Reason.REFUSED, "no", VALUES),
                        9));
    }

    @ParameterizedTest
    @MethodSource("events")
    void anEventArrivesAsItWasSent(Event event) throws IOException {
        assertThat(read(EventMessages.write(event))).isEqualTo(event);
    }

    @Property(seed = "1", tries = 1000)
    void aDamagedMessageIsReadOrRefusedAndNothingElse(
            @ForAll @IntRange(max = 9) int which,
            @ForAll @IntRange(max = 999) int at,
            @ForAll byte noise,
            @ForAll boolean cut) {
        byte[] bytes = EventMessages.write(events().get(which));
        bytes[at % bytes.length] = noise;
        byte[] damaged = cut ? Arrays.copyOf(bytes, at % bytes.length) : bytes;

        Throwable failure = catchThrowable(() -> read(damaged));

        assertThat(failure instanceof IOException || (failure == null && !cut))
                .as("%s", failure)
                .isTrue();
    }

    private static Event read(byte[] json) throws IOException {
        return Message.read(json, message -> EventMessages.read(message, ACTIONS));
    }
}
