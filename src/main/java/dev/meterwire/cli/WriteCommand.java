package dev.meterwire.cli;

import static java.util.Objects.requireNonNull;

import dev.meterwire.config.ConfiguredDevice;
import dev.meterwire.control.Operator;
import dev.meterwire.event.Action;
import dev.meterwire.event.Command;
import dev.meterwire.event.Description;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Point;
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
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@CommandLine.Command(
        name = "write",
        description = "Set a device's points, or run one of its actions, and show what it reads back.")
final class WriteCommand implements Callable<Integer> {
    @Mixin
    private final DeviceOptions device = new DeviceOptions();

    @Mixin
    private final Confirmation confirmation = new Confirmation();

    @Mixin
    private final Output output = new Output();

    @Option(names = "--action", paramLabel = "NAME", description = "Run this action, with the values as its arguments.")
    private @Nullable String action;

    @Parameters(index = "1..*", paramLabel = "NAME=VALUE", description = "Like setpoint=42.5 or gate=closed.")
    private List<String> words = new ArrayList<>();

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (action == null && words.isEmpty()) {
            throw output.wrong("give NAME=VALUE, or --action NAME");
        }
        ConfiguredDevice target = device.read();
        Result result = run(target);
        if (output.isJson()) {
            output.json(EventJson.of(result));
        } else {
            print(result, target.device().blueprint().catalogue());
        }
        return ExitCodes.exitStatus(result.outcome());
    }

    private Result run(ConfiguredDevice target) throws IOException, InterruptedException {
        try {
            Order order = order(target.device());
            try (Operator operator = device.openFor(target, order, output)) {
                return operator.ask(order);
            }
        } catch (Rejection rejection) {
            Order unsent =
                    new Order.Unreadable(requireNonNull(rejection.outcome().reason()), Words.cause(rejection));
            Command command = Command.of(target.device().id(), unsent, Origin.of(Origin.Kind.COMMAND_LINE, ""));
            return new Result(command, rejection.outcome(), System.currentTimeMillis());
        }
    }

    /** An action is checked first, so that nobody is asked to confirm a mistyped one. */
    private Order order(DeviceConfig target) throws IOException {
        Map<String, Value> values = Assignments.parse(words);
        if (action == null) {
            return new Order.Write(values);
        }
        String name = CommandJson.name(action);
        Description catalogue = target.blueprint().catalogue();
        Action known = catalogue
                .action(name)
                .orElseThrow(() -> new Rejection(
                        Reason.UNKNOWN_POINT,
                        target.id() + " has no action " + Typed.quote(name)
                                + Words.suggestion(
                                        name,
                                        catalogue.actions().stream()
                                                .map(Action::name)
                                                .toList())));
        Order order = new Order.Run(name, known.accept(values));
        if (known.risky()) {
            confirmation.require(output, target, known, order);
        }
        return order;
    }

    private void print(Result result, Description description) {
        output.say(result.outcome().verdict() + ": " + result.outcome().message());
        if (result.outcome().values().isEmpty()) {
            return;
        }
        if (result.before().isEmpty()) {
            ValueTable.print(output.out(), description, result.outcome().values());
            return;
        }
        Table table = new Table("POINT", "BEFORE", "READ BACK", "UNIT");
        result.outcome()
                .values()
                .forEach((name, value) -> table.row(
                        name,
                        Optional.ofNullable(result.before().get(name))
                                .map(ValueTable::shown)
                                .orElse(""),
                        ValueTable.shown(value),
                        description.point(name).map(Point::unit).orElse("")));
        table.print(output.out(), "");
    }
}
