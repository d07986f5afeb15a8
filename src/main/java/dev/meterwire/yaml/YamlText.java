package dev.meterwire.yaml;

import java.util.regex.Pattern;

/** Writes text into YAML so that it stays text. */
public final class YamlText {
    private static final Pattern PLAIN = Pattern.compile("[\\w/][\\w/.+-]*(?::[\\w/.+-]+)*");
    private static final Pattern NOTHING = Pattern.compile("(?i)null");
    private static final Pattern VARIABLE = Pattern.compile("\\$\\{[A-Za-z_]\\w*(?::-[^}]*)?}");
    private static final Pattern UNSEEN = Pattern.compile("[\\p{C}\\p{Zl}\\p{Zp}\\u00A0]");

    private YamlText() {}

    /** A value that {@link Node#text} reads back as it is, in quotes only where it needs them. */
    public static String scalar(String text) {
        if (PLAIN.matcher(text).matches() && !NOTHING.matcher(text).matches()) {
            return text;
        }
        String literal = VARIABLE.matcher(text).replaceAll("\\$$0");
        String escaped = UNSEEN.matcher(literal.replace("\\", "\\\\").replace("\"", "\\\""))
                .replaceAll(unseen -> "\\\\U%08X".formatted(unseen.group().codePointAt(0)));
        return '"' + escaped + '"';
    }

    /** A comment that stays on its line. */
    public static String comment(String text) {
        return "# " + UNSEEN.matcher(text).replaceAll(" ");
    }
}
