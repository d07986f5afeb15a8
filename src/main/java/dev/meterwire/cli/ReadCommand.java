package dev.meterwire.cli;

import static java.util.Objects.requireNonNull;

import dev.meterwire.config.ConfiguredDevice;
import dev.meterwire.control.Operator;
import dev.meterwire.event.Description;
import dev.meterwire.event.DeviceEvent;
import dev.meterwire.event.DeviceStatus;
import dev.meterwire.event.Order;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Result;
import dev.meterwire.event.Typed;
import dev.meterwire.event.Value;
import dev.meterwire.json.CommandJson;
import dev.meterwire.json.EventJson;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.runtime.Words;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@CommandLine.Command(name = "read", description = "Show a device's values, once or as they come.")
final class ReadCommand implements Callable<Integer> {
    private static final String READ_ALL = "read_all";

    @Mixin
    private final DeviceOptions device = new DeviceOptions();

    @Mixin
    private final Output output = new Output();

    @Option(names = "--watch", description = "Show a line for each reading, until Ctrl-C.")
    private boolean watch;

    @Option(
            names = "--registers",
            paramLabel = "RANGE",
            description = "Show raw Modbus registers, like 100-110, with each plausible type and order.")
    private @Nullable String registers;

    @Option(
            names = "--table",
            paramLabel = "WORD",
            description = "With --registers: holding, input, coil or discrete. Default: as in the profile, or holding.")
    private @Nullable String table;

    @Parameters(index = "1..*", paramLabel = "POINT", description = "Show only these points.")
    private List<String> points = new ArrayList<>();

    private boolean hasSlowPoints;

    @Override
    public Integer call() throws IOException, InterruptedException {
        ConfiguredDevice target = device.read();
        if (registers != null) {
            return dump(target, registers);
        }
        if (table != null) {
            throw output.wrong("--table goes with --registers");
        }
        points.replaceAll(typed -> readingPoint(target.device(), typed));
        hasSlowPoints = target.device().blueprint().catalogue().action(READ_ALL).isPresent();
        try (Operator operator = device.open(target, watch, output)) {
            if (watch) {
                operator.watch(this::printLine);
            } else {
                Reading reading = narrowed(whole(operator));
                printWhole(reading, operator.description());
            }
        }
        return CommandLine.ExitCode.OK;
    }

    private int dump(ConfiguredDevice target, String range) throws IOException, InterruptedException {
        if (watch || !points.isEmpty()) {
            throw output.wrong("--registers takes neither --watch nor points");
        }
        Order order = RegisterDump.order(target.device(), range, table);
        try (Operator operator = device.open(target, false, output)) {
            RegisterDump dump = new RegisterDump(applied(operator.ask(order)).values());
            if (output.isJson()) {
                output.json(dump.json());
            } else {
                dump.print(output.out());
            }
        }
        return CommandLine.ExitCode.OK;
    }

    /** A running agent's newest reading may lack the points that are seldom polled, so then all are read anew. */
    private static Reading whole(Operator operator) throws IOException, InterruptedException {
        Reading newest = operator.read();
        Description description = operator.description();
        if (description.action(READ_ALL).isEmpty()
                || description.points().stream()
                        .allMatch(point -> newest.values().containsKey(point.name()))) {
            return newest;
        }
        List<Reading> readings = new ArrayList<>(List.of(newest));
        applied(operator.ask(new Order.Run(READ_ALL, Map.of()), event -> {
            if (event instanceof Reading reading) {
                readings.add(reading);
            }
        }));
        return readings.get(readings.size() - 1);
    }

    private static Outcome applied(Result result) throws IOException {
        Outcome outcome = result.outcome();
        if (outcome.status() == Outcome.Status.REJECTED) {
            throw new Rejection(requireNonNull(outcome.reason()), outcome.message());
        }
        if (!outcome.isApplied()) {
            throw new IOException(outcome.message());
        }
        return outcome;
    }

    private void printWhole(Reading reading, Description description) {
        if (output.isJson()) {
            output.json(EventJson.of(reading));
            return;
        }
        output.say(reading.device() + ", read at " + Times.dated(reading.ts()));
        description.identity().forEach((name, value) -> output.say("  " + name + ": " + value.display()));
        output.say("");
        ValueTable.print(output.out(), description, reading.values());
    }

    /** False once nobody takes the output, as after {@code | head}. */
    private boolean printLine(DeviceEvent event) {
        if (event instanceof DeviceStatus status && output.isJson()) {
            output.json(EventJson.of(status));
        } else if (event instanceof DeviceStatus status) {
            output.say(Times.ofDay(status.ts()) + (status.online() ? " online" : " offline: " + status.reason()));
        } else if (event instanceof Reading reading && output.isJson()) {
            output.json(EventJson.of(narrowed(reading)));
        } else if (event instanceof Reading reading) {
            StringJoiner line = new StringJoiner(" ").add(Times.ofDay(reading.ts()));
            narrowed(reading).values().forEach((name, value) -> line.add(name + "=" + ValueTable.shown(value)));
            output.say(line.toString());
        }
        return !output.out().checkError();
    }

    /**
     * A point that this instrument turns out not to have, such as an unused pipe's, is not being measured. One that is
     * seldom polled is only left out of the readings that lack it.
     */
    private Reading narrowed(Reading reading) {
        Map<String, Value> values = new LinkedHashMap<>();
        points.forEach(name ->
                values.put(name, reading.values().getOrDefault(name, Value.fault(Quality.NOT_MEASURING))));
        if (watch && hasSlowPoints) {
            values.keySet().retainAll(reading.values().keySet());
        }
        return points.isEmpty() ? reading : new Reading(reading.device(), reading.seq(), reading.ts(), values);
    }

    private static String readingPoint(DeviceConfig device, String typed) {
        String name = CommandJson.name(typed);
        Description catalogue = device.blueprint().catalogue();
        List<String> known = catalogue.points().stream()
                .filter(point -> point.role() == Point.Role.READING)
                .map(Point::name)
                .toList();
        if (known.contains(name)) {
            return name;
        }
        boolean setting = catalogue
                .point(name)
                .filter(point -> point.role() == Point.Role.SETTING)
                .isPresent();
        throw new Rejection(
                Reason.UNKNOWN_POINT,
                "a reading of " + device.id() + " has no point " + Typed.quote(typed)
                        + (setting ? "; 'meterwire settings' shows it" : Words.suggestion(name, known)));
    }
}
