package dev.meterwire.scan;

import dev.meterwire.event.Typed;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Modbus addresses as people type them: {@code 7}, {@code 1-32}, {@code 1,5,200..247}. */
public final class AddressList {
    private static final Pattern ITEM = Pattern.compile("(\\d{1,3})(?:\\h*(?:[-–—]|\\.\\.)\\h*(\\d{1,3}))?");
    private static final int HIGHEST = 255;

    private AddressList() {}

    /** In the order given, each once. Empty if the text is not such a list. */
    public static Optional<List<Integer>> parse(String text) {
        Set<Integer> addresses = new LinkedHashSet<>();
        for (String item : text.split("[,;]", -1)) {
            Matcher range = ITEM.matcher(Typed.clean(item));
            if (!range.matches()) {
                return Optional.empty();
            }
            int first = Integer.parseInt(range.group(1));
            int last = range.group(2) == null ? first : Integer.parseInt(range.group(2));
            if (first < 1 || last < first || last > HIGHEST) {
                return Optional.empty();
            }
            IntStream.rangeClosed(first, last).forEach(addresses::add);
        }
        return Optional.of(List.copyOf(addresses));
    }
}
