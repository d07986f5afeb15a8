package dev.meterwire.testing;

import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The public signatures of release 7d36374: a line for each class, and an indented one for each fact about it. */
public final class PublicApi {
    private static final Path RECORDED = Path.of("src/test/resources/released-api.txt");
    private static final String ABSTRACT = "abstract ";

    private PublicApi() {}

    /** What code that was compiled against the release would miss in these classes, or would now have to implement. */
    public static List<String> breaksIn(ClassLoader classes) throws IOException {
        List<String> breaks = new ArrayList<>();
        for (String block : Files.readString(RECORDED).split("\n(?=\\S)", -1)) {
            List<String> recorded = block.lines().map(String::strip).toList();
            String name = recorded.get(0);
            try {
                Set<String> now = signatures(Class.forName(name, false, classes));
                recorded.stream()
                        .skip(1)
                        .filter(line -> !now.contains(line) && !now.contains(line.replace(ABSTRACT, "")))
                        .forEach(line -> breaks.add(name + " has lost: " + line));
                now.stream()
                        .filter(line -> line.startsWith(ABSTRACT)
                                && recorded.contains("extensible")
                                && !recorded.contains(line))
                        .forEach(line -> breaks.add(name + " has gained: " + line));
            } catch (ClassNotFoundException e) {
                breaks.add(name + " is gone");
            }
        }
        return breaks;
    }

    /** Inherited members count, since a caller cannot tell them from declared ones. */
    public static Set<String> signatures(Class<?> type) {
        Set<String> lines = new TreeSet<>();
        if (!Modifier.isPublic(type.getModifiers())) {
            return lines;
        }
        lines.add(type.isInterface() ? "interface" : "class");
        if (!Modifier.isFinal(type.getModifiers()) && !type.isSealed()) {
            lines.add("extensible");
        }
        Stream.concat(Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
                .filter(parent -> !List.of(Object.class, Record.class).contains(parent))
                .forEach(parent -> lines.add("is " + name(parent)));
        for (Constructor<?> constructor : type.getConstructors()) {
            lines.add("new" + parameters(constructor));
        }
        for (Field field : type.getFields()) {
            lines.add(modifiers(field) + name(field.getGenericType()) + " " + field.getName());
        }
        Stream<Method> forSubclasses = Stream.of(type.getDeclaredMethods())
                .filter(method -> lines.contains("extensible") && Modifier.isProtected(method.getModifiers()));
        for (Method method :
                Stream.concat(Stream.of(type.getMethods()), forSubclasses).toList()) {
            boolean ours = method.getDeclaringClass().getName().startsWith("dev.meterwire.");
            if (ours
                    && !method.isSynthetic()
                    && !Set.of("equals", "hashCode", "toString", "valueOf")
                            .contains(type.isRecord() || type.isEnum() ? method.getName() : "")) {
                lines.add(modifiers(method) + name(method.getGenericReturnType()) + " " + method.getName()
                        + parameters(method));
            }
        }
        return lines;
    }

    private static String modifiers(Member member) {
        return Modifier.isStatic(member.getModifiers())
                ? "static "
                : Modifier.isAbstract(member.getModifiers()) ? ABSTRACT : "";
    }

    private static String parameters(Executable executable) {
        String thrown = names(executable.getGenericExceptionTypes());
        return "(" + names(executable.getGenericParameterTypes()) + ")" + (thrown.isEmpty() ? "" : " throws " + thrown);
    }

    private static String names(Type[] types) {
        return Stream.of(types).map(PublicApi::name).collect(Collectors.joining(", "));
    }

    private static String name(Type type) {
        return type.getTypeName().replaceAll("\\b(dev\\.meterwire|java\\.(lang|util))\\.", "");
    }
}
