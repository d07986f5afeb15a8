package dev.meterwire.runtime;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.function.Function;
import org.slf4j.LoggerFactory;

/** Finds the implementations of an interface with {@link ServiceLoader}, in the product's jar and in plugins. */
public final class Plugins {
    /** A class path that cannot be read fails at every step. */
    private static final int MOST_FAILURES = 100;

    private Plugins() {}

    /**
     * The product's own in the order of their list, and then the others by name. One that cannot be loaded, or whose
     * name is taken, is logged and left out, so that it cannot stop a site that does not use it.
     */
    public static <T> List<T> load(Class<T> service, Function<T, String> name) {
        List<T> found = instances(service);
        found.sort(Comparator.comparing(one -> isBuiltIn(one) ? "" : name.apply(one)));
        Map<String, T> byName = new LinkedHashMap<>();
        for (T one : found) {
            if (byName.putIfAbsent(name.apply(one), one) != null) {
                leftOut(one.getClass().getName() + " has the name '" + name.apply(one) + "', which is taken");
            }
        }
        return List.copyOf(byName.values());
    }

    private static <T> List<T> instances(Class<T> service) {
        List<T> found = new ArrayList<>();
        Iterator<T> providers =
                ServiceLoader.load(service, service.getClassLoader()).iterator();
        for (int failures = 0; failures < MOST_FAILURES; failures++) {
            try {
                providers.forEachRemaining(found::add);
                break;
            } catch (ServiceConfigurationError | LinkageError e) {
                leftOut(Words.cause(e) + (e.getCause() == null ? "" : ": " + Words.cause(e.getCause())));
            }
        }
        return found;
    }

    private static boolean isBuiltIn(Object one) {
        return one.getClass().getProtectionDomain().equals(Plugins.class.getProtectionDomain());
    }

    private static void leftOut(String why) {
        LoggerFactory.getLogger(Plugins.class).error("a plugin is left out: {}", why);
    }
}
