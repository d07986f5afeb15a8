package dev.meterwire.importer;

import dev.meterwire.event.Typed;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.YamlText;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Turns one of Home Assistant's Modbus entities into points, with the defaults that Home Assistant has. */
record EntityReader(String place, String label, Section keys, ProfileDraft draft) {
    private static final int LAST_ADDRESS = 0xFFFF;
    private static final int MOST_COPIES = 125;

    /** The keys that are read here, and those that only concern Home Assistant's own display. */
    private static final Set<String> KNOWN = Set.of(
            "name",
            "address",
            "slave",
            "device_address",
            "input_type",
            "data_type",
            "count",
            "swap",
            "scale",
            "offset",
            "unit_of_measurement",
            "nan_value",
            "state_class",
            "slave_count",
            "virtual_count",
            "write_type",
            "command_on",
            "command_off",
            "verify",
            "target_temp_register",
            "temperature_unit",
            "min_temp",
            "max_temp",
            "unique_id",
            "device_class",
            "precision",
            "icon",
            "temp_step");

    /** @param kind the list in which it stands, such as {@code sensors} */
    List<DraftPoint> read(String kind) {
        List<DraftPoint> points = switch (kind) {
            case "sensors", "binary_sensors" -> sensors(kind.equals("sensors"));
            case "switches", "lights", "fans" -> List.of(toggle());
            case "climates" -> climate();
            default -> throw new UnreadableRow("a cover has no equivalent; describe its registers by hand");
        };
        keys.entries().keySet().stream()
                .filter(key -> !KNOWN.contains(key))
                .forEach(key -> points.get(0).assumptions.add(Typed.quote(key) + " is not needed"));
        points.forEach(point -> point.describe(""));
        return points;
    }

    private List<DraftPoint> sensors(boolean isNumber) {
        RegisterTable table = table(keys, "input_type", isNumber ? RegisterTable.HOLDING : RegisterTable.COIL);
        int copies = keys.find("virtual_count")
                .or(() -> keys.find("slave_count"))
                .map(count -> count.integer(0, MOST_COPIES))
                .orElse(0);
        List<DraftPoint> points = new ArrayList<>();
        int address = address(keys, "address");
        for (int copy = 0; copy <= copies; copy++) {
            DraftPoint point = new DraftPoint(place, copy == 0 ? label : label + " " + copy, table, address);
            if (table.holdsBits()) {
                address++;
            } else if (isNumber) {
                address += number(point, word("unit_of_measurement", false));
            } else {
                point.put("bit", "0");
                point.assumptions.add("a binary sensor in a register is its bit 0");
                address++;
            }
            points.add(point);
        }
        return points;
    }

    private DraftPoint toggle() {
        RegisterTable table = table(keys, "write_type", RegisterTable.HOLDING);
        DraftPoint point = new DraftPoint(place, label, table, address(keys, "address"));
        if (word("write_type", true).endsWith("s")) {
            draft.set("single_writes", "false");
        }
        int on = code(keys, "command_on", 1);
        int off = code(keys, "command_off", 0);
        if (!table.holdsBits()) {
            point.put("choices", "{\"off\": " + off + ", \"on\": " + on + "}");
        } else if (on == 0) {
            throw new UnreadableRow("its coil is inverted, which a profile cannot say");
        }
        point.put("writable", "true");
        Section verify = keys.section("verify");
        RegisterTable source = table(verify, "input_type", table);
        if (code(verify, "state_on", on) != on
                || code(verify, "state_off", off) != off
                || source.holdsBits() != table.holdsBits()) {
            point.put("readable", "false");
            point.assumptions.add("a switch that reads back in other codes is not read back");
        } else if (verify.has("address") || source != table) {
            int address = verify.has("address") ? address(verify, "address") : point.address;
            point.put("read_from", "{" + source.keyword() + ": " + address + "}");
        }
        return point;
    }

    private List<DraftPoint> climate() {
        String unit = word("temperature_unit", true).endsWith("f") ? "°F" : "°C";
        DraftPoint now = new DraftPoint(
                place,
                label + " temperature",
                table(keys, "input_type", RegisterTable.HOLDING),
                address(keys, "address"));
        DraftPoint target =
                new DraftPoint(place, label + " target", RegisterTable.HOLDING, address(keys, "target_temp_register"));
        number(now, unit);
        number(target, unit);
        target.number("min", decimal("min_temp", 5));
        target.number("max", decimal("max_temp", 35));
        target.put("writable", "true");
        return List.of(now, target);
    }

    /** Gives the point its type, scale and unit, and says how many registers it takes. */
    private int number(DraftPoint point, String unit) {
        String typed = Optional.of(word("data_type", true))
                .filter(word -> !word.isEmpty())
                .orElse("int16");
        TypeName type = TypeName.parse(typed)
                .orElseThrow(
                        () -> new UnreadableRow("a profile has no equivalent of the data type " + Typed.quote(typed)));
        int count = keys.find("count").map(node -> node.integer(1, MOST_COPIES)).orElse(1);
        boolean isText = type.family() == TypeName.Family.STRING;
        int width = isText || type.bits() == 0 ? 16 * count : type.bits();
        point.put("type", type.keyword(width));
        if (keys.find("swap").isPresent() || (width > 16 && !isText)) {
            String swap = keys.find("swap").map(Node::word).orElse("none");
            point.put(
                    "byte_order",
                    TypeName.order(swap)
                            .orElseThrow(() -> new UnreadableRow(Typed.quote(swap) + " is not a swap"))
                            .name());
        }
        if (isText) {
            point.put("length", String.valueOf(count));
            return count;
        }
        point.scale(decimal("scale", 1), decimal("offset", 0));
        point.text("unit", unit);
        keys.find("nan_value")
                .ifPresent(code -> point.put("sentinels", "{invalid: " + YamlText.scalar(code.text()) + "}"));
        if (word("state_class", true).equals("total_increasing")) {
            point.put("counter", "true");
        }
        return width / 16;
    }

    private String word(String key, boolean lowerCase) {
        return keys.find(key).map(lowerCase ? Node::word : Node::text).orElse("");
    }

    private BigDecimal decimal(String key, int otherwise) {
        return BigDecimal.valueOf(keys.find(key).map(Node::number).orElse((double) otherwise));
    }

    private static int code(Section section, String key, int otherwise) {
        return section.find(key)
                .map(node -> node.list().get(0).integer(0, LAST_ADDRESS))
                .orElse(otherwise);
    }

    private static int address(Section section, String key) {
        return section.require(key).integer(0, LAST_ADDRESS);
    }

    private static RegisterTable table(Section section, String key, RegisterTable otherwise) {
        return section.find(key)
                .map(node -> RegisterTable.inTitle(node.text())
                        .orElseThrow(() -> node.expected("holding, input, coil or discrete_input")))
                .orElse(otherwise);
    }
}
