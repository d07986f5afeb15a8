package dev.meterwire.cli;

import java.io.Console;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** Whether a person is at a standard stream. {@link System#console} cannot tell once the output goes to a file. */
final class Terminal {
    private Terminal() {}

    static boolean isInput() {
        return isTerminal(0);
    }

    static boolean isError() {
        return isTerminal(2);
    }

    /** Someone's text, made unable to steer the terminal. */
    static String inert(String text) {
        return text.replaceAll("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]", "?");
    }

    private static boolean isTerminal(int descriptor) {
        try {
            String device = Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor))
                    .toString();
            return device.matches("/dev/(pts/|tty|console).*");
        } catch (IOException notLinux) {
            return Optional.ofNullable(System.console())
                    .filter(Terminal::isTerminal)
                    .isPresent();
        }
    }

    /** From Java 22 there may be a console without a terminal, and it has a method to say so. */
    private static boolean isTerminal(Console console) {
        try {
            return (Boolean) Console.class.getMethod("isTerminal").invoke(console);
        } catch (ReflectiveOperationException olderJava) {
            return true;
        }
    }
}
