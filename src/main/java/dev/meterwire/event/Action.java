package dev.meterwire.event;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Something that a device can be told to do, other than take a value.
 *
 * @param required the names of the arguments that must be given
 * @param risky whether a person should confirm it first
 */
public record Action(
        String name, Effect effect, List<Point> arguments, Set<String> required, boolean risky, String description) {

    public enum Effect implements Keyword {
        /** Changes nothing in the instrument, so it needs no permission. */
        READS,
        /** Needs the device's {@code writable}. */
        WRITES,
        /** Can cut the agent off from the device, so only the command line offers it. */
        COMMISSIONS
    }

    public Action {
        arguments = List.copyOf(arguments);
        required = Set.copyOf(required);
    }

    public static Action of(String name, Effect effect, String description) {
        return new Action(name, effect, List.of(), Set.of(), effect == Effect.COMMISSIONS, description);
    }

    public Action requires(Point argument) {
        Set<String> names = new HashSet<>(required);
        names.add(argument.name());
        return new Action(name, effect, takes(argument).arguments, names, risky, description);
    }

    public Action takes(Point optionalArgument) {
        List<Point> all = new ArrayList<>(arguments);
        all.add(optionalArgument);
        return new Action(name, effect, all, required, risky, description);
    }

    public Action needsConfirmation() {
        return new Action(name, effect, arguments, required, true, description);
    }

    /**
     * Checks the arguments that were sent, and gives each its type.
     *
     * @throws Rejection if one is unknown, missing or wrong
     */
    public Map<String, Value> accept(Map<String, Value> sent) {
        Map<String, Value> accepted = new LinkedHashMap<>();
        for (Point argument : arguments) {
            Value value = sent.get(argument.name());
            if (value != null) {
                accepted.put(argument.name(), argument.accept(value));
            } else if (required.contains(argument.name())) {
                throw new Rejection(Reason.MALFORMED, name + " needs the argument " + argument.name());
            }
        }
        for (String given : sent.keySet()) {
            if (!accepted.containsKey(given)) {
                List<String> known = arguments.stream().map(Point::name).toList();
                throw new Rejection(
                        Reason.MALFORMED, name + " has no argument " + Typed.quote(given) + "; it takes " + known);
            }
        }
        return accepted;
    }
}
