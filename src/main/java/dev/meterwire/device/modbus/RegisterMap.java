package dev.meterwire.device.modbus;

import dev.meterwire.device.WordOrder;
import dev.meterwire.event.Description;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A profile, read and checked.
 *
 * @param points in the order in which the profile lists them
 * @param singleWrites whether the instrument has functions 05 and 06; otherwise 0Fh and 10h take their place
 */
record RegisterMap(
        Map<String, MappedPoint> points, List<ReadBlock> spans, boolean singleWrites, Description description) {
    /** Some 8,000 bytes a poll, which is more than a serial line is good for. */
    private static final int MAX_POINTS = 1000;

    static RegisterMap read(Section profile) {
        profile.allow("name", "word_order", "max_gap", "max_registers", "single_writes", "points");
        WordOrder order = WordOrder.read(profile);
        int maxGap = profile.find("max_gap")
                .map(node -> node.integer(0, ModbusUnit.MAX_REGISTERS))
                .orElse(0);
        int maxRegisters = profile.find("max_registers")
                .map(node -> node.integer(1, ModbusUnit.MAX_REGISTERS))
                .orElse(ModbusUnit.MAX_REGISTERS);

        Node listed = profile.require("points");
        Map<String, Node> entries = listed.section().entries();
        if (entries.isEmpty() || entries.size() > MAX_POINTS) {
            throw listed.error("a profile has from 1 to " + MAX_POINTS + " points");
        }
        Map<String, MappedPoint> points = new LinkedHashMap<>();
        entries.forEach((name, node) -> {
            MappedPoint point = new PointReader(name, node, order).read();
            if (point.slice().storage().registers > maxRegisters) {
                throw node.error("it takes more registers than max_registers allows in one request");
            }
            points.put(name, point);
        });

        Map<String, Value> identity = profile.find("name")
                .map(name -> Map.of("profile", Value.of(name.text())))
                .orElse(Map.of());
        return new RegisterMap(
                points,
                ReadBlock.covering(List.copyOf(points.values()), maxGap, maxRegisters),
                profile.find("single_writes").map(Node::flag).orElse(true),
                new Description(
                        identity,
                        points.values().stream().map(MappedPoint::point).toList(),
                        List.of()));
    }
}
