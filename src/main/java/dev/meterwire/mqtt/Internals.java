package dev.meterwire.mqtt;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;

/** Reaches the two things that the MQTT libraries keep private and we cannot do without. Tests guard both across upgrades. */
public final class Internals {
    private Internals() {}

    public static <T> T get(Object owner, String name, Class<T> type) {
        try {
            return type.cast(requireNonNull(field(owner, name).get(owner)));
        } catch (ReflectiveOperationException e) {
            throw new LinkageError(owner.getClass().getName() + " has changed", e);
        }
    }

    public static void set(Object owner, String name, Object value) {
        try {
            field(owner, name).set(owner, value);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError(owner.getClass().getName() + " has changed", e);
        }
    }

    private static Field field(Object owner, String name) throws NoSuchFieldException {
        Field field = owner.getClass().getDeclaredField(name);
        field.setAccessible(true);
        return field;
    }
}
