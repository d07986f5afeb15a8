package dev.meterwire.cli;

import dev.meterwire.config.ConfiguredDevice;
import dev.meterwire.control.Operator;
import dev.meterwire.event.Description;
import dev.meterwire.event.DeviceEvent;
import dev.meterwire.event.DeviceStatus;
import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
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
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@CommandLine.Command(name = "read", description = "Show a device's values, once or as they come.")
final class ReadCommand implements Callable<Integer> {
    @Mixin
    private final DeviceOptions device = new DeviceOptions();

    @Mixin
    private final Output output = new Output();

    @Option(names = "--watch", description = "Show a line for each reading, until Ctrl-C.")
    private boolean watch;

    @Parameters(index = "1..*", paramLabel = "POINT", description = "Show only these points.")
    private List<String> points = new ArrayList<>();

    @Override
    public Integer call() throws IOException, InterruptedException {
        ConfiguredDevice target = device.read();
        points.replaceAll(typed -> readingPoint(target.device(), typed));
        try (Operator operator = device.open(target, watch, output)) {
            if (watch) {
                operator.watch(this::printLine);
            } else {
                Reading reading = narrowed(operator.read());
                printWhole(reading, operator.description());
            }
        }
        return CommandLine.ExitCode.OK;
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

    /** A point that this instrument turns out not to have, such as an unused pipe's, is not being measured. */
    private Reading narrowed(Reading reading) {
        Map<String, Value> values = new LinkedHashMap<>();
        points.forEach(name ->
                values.put(name, reading.values().getOrDefault(name, Value.fault(Quality.NOT_MEASURING))));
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
