package dev.meterwire.event;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The one declaration of a value that a device has. Validation, metadata, controls and the manual's tables all come
 * from it.
 *
 * @param unit empty if there is none, or it is not known
 * @param min negative infinity if there is no lower bound
 * @param max positive infinity if there is no upper bound
 * @param settable whether the instrument can be told this value; the configuration decides whether it may be
 * @param stopChoice the choice that makes the process safe: a command for it is always tried
 * @param counter null unless it is a meter's running total, whose differences are consumption
 */
public record Point(
        String name,
        Type type,
        Role role,
        String unit,
        double min,
        double max,
        List<String> choices,
        boolean settable,
        @Nullable String stopChoice,
        String description,
        @Nullable Counter counter) {

    /** @param span what it has counted when it rolls over to zero; positive infinity if that is not known */
    public record Counter(double span) {}

    public enum Type implements Keyword {
        NUMBER,
        INTEGER,
        BOOLEAN,
        ENUM,
        STRING
    }

    /** Where the value is published. */
    public enum Role implements Keyword {
        READING,
        SETTING,
        DIAGNOSTIC,
        ARCHIVE
    }

    public Point {
        choices = List.copyOf(choices);
    }

    /** A point that is no counter. */
    public Point(
            String name,
            Type type,
            Role role,
            String unit,
            double min,
            double max,
            List<String> choices,
            boolean settable,
            @Nullable String stopChoice,
            String description) {
        this(name, type, role, unit, min, max, choices, settable, stopChoice, description, null);
    }

    public static Point number(String name, String unit, String description) {
        return declare(name, Type.NUMBER, unit, List.of(), description);
    }

    public static Point integer(String name, String unit, String description) {
        return declare(name, Type.INTEGER, unit, List.of(), description);
    }

    public static Point flag(String name, String description) {
        return declare(name, Type.BOOLEAN, "", List.of(), description);
    }

    public static Point choice(String name, List<String> choices, String description) {
        return declare(name, Type.ENUM, "", choices, description);
    }

    public static Point text(String name, String description) {
        return declare(name, Type.STRING, "", List.of(), description);
    }

    private static Point declare(String name, Type type, String unit, List<String> choices, String description) {
        double unbounded = Double.POSITIVE_INFINITY;
        return new Point(name, type, Role.READING, unit, -unbounded, unbounded, choices, false, null, description);
    }

    public Point range(double lowest, double highest) {
        return new Point(name, type, role, unit, lowest, highest, choices, settable, stopChoice, description, counter);
    }

    public Point withChoices(List<String> offered) {
        return new Point(name, type, role, unit, min, max, offered, settable, stopChoice, description, counter);
    }

    public Point as(Role newRole) {
        return new Point(name, type, newRole, unit, min, max, choices, settable, stopChoice, description, counter);
    }

    public Point canBeSet() {
        return new Point(name, type, role, unit, min, max, choices, true, stopChoice, description, counter);
    }

    public Point stopsAt(String choice) {
        return new Point(name, type, role, unit, min, max, choices, settable, choice, description, counter);
    }

    /** Marks it as a running total; see {@link Counter} for the span. */
    public Point counting(double span) {
        return new Point(
                name, type, role, unit, min, max, choices, settable, stopChoice, description, new Counter(span));
    }

    public boolean isNumeric() {
        return type == Type.NUMBER || type == Type.INTEGER;
    }

    /**
     * Turns what a person or a program sent into a value of this point's type.
     *
     * @throws Rejection if it is not such a value, or lies outside the range or the choices
     */
    public Value accept(Value sent) {
        return switch (type) {
            case NUMBER, INTEGER -> inRange(Typed.number(this, sent));
            case BOOLEAN -> Value.of(Typed.flag(this, sent));
            case ENUM -> Value.of(Typed.choice(this, sent));
            case STRING -> Value.of(Typed.clean(sent.display()));
        };
    }

    /** Whether the value, however it was typed, is this point's {@link #stopChoice}. */
    public boolean isStop(Value sent) {
        return stopChoice != null && Typed.clean(sent.display()).equalsIgnoreCase(stopChoice);
    }

    /** The range in words, such as "0 to 100 %"; empty if it is unbounded. */
    public String rangeInWords() {
        String suffix = unit.isEmpty() ? "" : " " + unit;
        if (Double.isFinite(min)) {
            return Double.isFinite(max)
                    ? Value.format(min) + " to " + Value.format(max) + suffix
                    : "at least " + Value.format(min) + suffix;
        }
        return Double.isFinite(max) ? "at most " + Value.format(max) + suffix : "";
    }

    private Value inRange(double number) {
        if (number < min || number > max) {
            throw new Rejection(
                    Reason.OUT_OF_RANGE, name + " must be " + rangeInWords() + ", not " + Value.format(number));
        }
        if (type == Type.INTEGER && number != Math.rint(number)) {
            throw new Rejection(Reason.OUT_OF_RANGE, name + " must be a whole number, not " + Value.format(number));
        }
        return Value.of(number);
    }
}
