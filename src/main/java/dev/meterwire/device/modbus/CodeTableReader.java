package dev.meterwire.device.modbus;

import dev.meterwire.event.Quality;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads the codes to which a profile gives names: a point's choices, its sentinels and its good statuses. */
final class CodeTableReader {
    private static final Pattern HEX = Pattern.compile("(?i)0x([0-9a-f]{1,16})|([0-9a-f]{1,16})h");
    private static final Pattern WHOLE = Pattern.compile("[+-]?\\d{1,20}");
    private static final Pattern CHOICE = Pattern.compile("[\\p{L}\\d][\\p{L}\\d_.-]{0,63}");
    static final List<Quality> CAUSES =
            List.of(Quality.NOT_MEASURING, Quality.SENSOR_FAULT, Quality.DEVICE_FAULT, Quality.INVALID);

    private CodeTableReader() {}

    /** From {@code name: code}, in the profile's order. */
    static Map<Long, String> choices(Section choices, BitField field) {
        Map<Long, String> names = new LinkedHashMap<>();
        choices.entries().forEach((name, node) -> {
            if (!CHOICE.matcher(name).matches()) {
                throw node.error("a choice's name is letters, digits, _ . and -");
            }
            claim(names, node, field, name);
        });
        if (names.isEmpty()) {
            throw choices.error("list at least one, as 'name: code'");
        }
        return names;
    }

    /** From {@code cause: code} or {@code cause: [codes]}. */
    static Map<Long, Quality> sentinels(Section sentinels, BitField field) {
        Map<Long, Quality> causes = new HashMap<>();
        for (Quality cause : CAUSES) {
            sentinels
                    .find(cause.keyword())
                    .ifPresent(codes -> codes.list().forEach(node -> claim(causes, node, field, cause)));
        }
        return Map.copyOf(causes);
    }

    /** One code or a list. Where the point has choices or is a single bit, they may be given as its values are. */
    static Set<Long> codesOf(Node codes, PointCodec.Coded point) {
        return codes.list().stream()
                .map(node -> namedCode(node, point.mapping()).orElseGet(() -> code(node, point.field())))
                .collect(Collectors.toUnmodifiableSet());
    }

    private static Optional<Long> namedCode(Node node, ValueMapping mapping) {
        if (mapping instanceof ValueMapping.Choices choices) {
            return choices.names().entrySet().stream()
                    .filter(choice -> choice.getValue().equals(node.word()))
                    .map(Map.Entry::getKey)
                    .findFirst();
        }
        return mapping instanceof ValueMapping.OnOff ? Optional.of(node.flag() ? 1L : 0L) : Optional.empty();
    }

    private static <T> void claim(Map<Long, T> taken, Node node, BitField field, T meaning) {
        if (taken.putIfAbsent(code(node, field), meaning) != null) {
            throw node.error("this code is given twice");
        }
    }

    /** Hexadecimal gives the bits as they stand; decimal gives the stored number, before any scale. */
    private static long code(Node node, BitField field) {
        String text = node.text();
        Matcher hex = HEX.matcher(text);
        OptionalLong code = OptionalLong.empty();
        if (hex.matches()) {
            long bits = Long.parseUnsignedLong(hex.group(1) != null ? hex.group(1) : hex.group(2), 16);
            code = (bits & ~field.mask()) == 0 ? OptionalLong.of(bits) : code;
        } else if (WHOLE.matcher(text).matches()) {
            code = field.nearestCode(new BigDecimal(text));
        } else if (field.type().isFloat()) {
            code = field.nearestCode(BigDecimal.valueOf(node.number()));
        }
        String holder =
                field.isPartial() ? field.width() + " bits" : field.type().keyword();
        return code.orElseThrow(() -> node.expected("a code that fits " + holder + ", in decimal or like 0x7F"));
    }
}
