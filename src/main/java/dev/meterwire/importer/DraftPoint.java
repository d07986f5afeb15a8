package dev.meterwire.importer;

import dev.meterwire.yaml.YamlText;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One point on its way into a profile, with what was assumed about it. */
final class DraftPoint {
    /** Where it stands in the file, such as "row 12". */
    final String place;

    final String label;

    /** What the label gives as a name, before it is made unique; may be empty. */
    final String plainName;

    final RegisterTable table;
    final int address;
    final List<String> assumptions = new ArrayList<>();

    /** The label of the point that holds its exponent. */
    @Nullable
    String exponentLabel;

    private final Map<String, String> keys = new LinkedHashMap<>();

    DraftPoint(String place, String label, RegisterTable table, int address) {
        this.place = place;
        this.label = label;
        this.plainName = PointNames.of(label);
        this.table = table;
        this.address = address;
        put(table.keyword(), String.valueOf(address));
    }

    /** @param yaml must be valid as it stands */
    void put(String key, String yaml) {
        keys.put(key, yaml);
    }

    /** Empty text is left out. */
    void text(String key, String text) {
        if (!text.isEmpty()) {
            put(key, YamlText.scalar(text));
        }
    }

    void number(String key, BigDecimal number) {
        put(key, number.stripTrailingZeros().toPlainString());
    }

    /** Leaves out a scale of 1 and an offset of 0. */
    void scale(BigDecimal scale, BigDecimal offset) {
        if (scale.compareTo(BigDecimal.ONE) != 0) {
            number("scale", scale);
        }
        if (offset.signum() != 0) {
            number("offset", offset);
        }
    }

    boolean has(String key) {
        return keys.containsKey(key);
    }

    /** The label is kept where the point's name loses some of it. */
    void describe(String more) {
        boolean lost = !PointNames.keeps(label) && !label.isEmpty();
        String other = more.equals(label) ? "" : more;
        text("description", lost && !other.isEmpty() ? label + ": " + other : lost ? label : other);
    }

    /** Whether it takes several registers, and nothing has said in what order. */
    boolean lacksOrder() {
        return keys.getOrDefault("type", "").matches(".*(32|48|64)") && !has("byte_order");
    }

    String yaml() {
        return keys.entrySet().stream()
                .map(key -> key.getKey() + ": " + key.getValue())
                .collect(Collectors.joining(", ", "{", "}"));
    }
}
