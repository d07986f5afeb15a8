package dev.meterwire.command;

import dev.meterwire.event.Command;
import dev.meterwire.event.Description;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.Dispatch;
import dev.meterwire.event.Event;
import dev.meterwire.event.LineStatus;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Point;
import dev.meterwire.event.Result;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Site;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Has the JVM load and compile the dispatcher before the first real command, which would otherwise wait milliseconds for
 * that. It uses a dispatcher and a site of its own, so nothing reaches the bus, the store or a line.
 */
public final class DispatcherWarmUp {
    private static final int ROUNDS = 4;

    private static final String NAME = "warm-up";

    private DispatcherWarmUp() {}

    /** Returns how many commands were passed on. */
    public static int run(Clock clock) {
        Description description =
                new Description(Map.of(), List.of(Point.number(NAME, "", "").canBeSet()), List.of());
        Site site = new Site();
        site.remember(new DeviceMeta(NAME, NAME, NAME, true, description, Set.of(NAME)));
        site.remember(new LineStatus(NAME, "", LineStatus.State.OPEN, null));
        List<Event> passed = new ArrayList<>();
        CommandDispatcher dispatcher =
                new CommandDispatcher(site, clock, passed::add, command -> Future.succeededFuture());
        for (int round = 0; round < ROUNDS; round++) {
            Order order = new Order.Write(Map.of(NAME, Value.of((double) round)));
            Command command =
                    Command.of(NAME, order, Origin.of(Origin.Kind.BROKER, NAME)).withId(NAME);
            dispatcher.receive(command);
            dispatcher.completed(new Result(command, Outcome.applied("", Map.of()), clock.millis()));
        }
        return (int) passed.stream().filter(Dispatch.class::isInstance).count();
    }
}
