package dev.meterwire.yaml;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;

/** Turns the parser's graph into a tree of {@link Node}s, expanding aliases and {@code <<} merges within limits. */
final class TreeBuilder {
    private final YamlFile file;
    private final int limit;
    private int count;

    TreeBuilder(YamlFile file, int limit) {
        this.file = file;
        this.limit = limit;
    }

    Node build(org.yaml.snakeyaml.nodes.Node root) {
        return build(root, new Location(file, lineOf(root), ""), 0);
    }

    private Node build(org.yaml.snakeyaml.nodes.Node source, Location place, int depth) {
        if (depth > YamlFile.MAX_DEPTH) {
            throw place.error("nested deeper than the limit of " + YamlFile.MAX_DEPTH);
        }
        if (++count > limit) {
            throw place.error("aliases expand to more values than the limit of " + limit);
        }
        if (source instanceof MappingNode mapping) {
            return Node.of(place, section(mapping, place, depth));
        }
        if (source instanceof SequenceNode sequence) {
            List<Node> items = new ArrayList<>();
            for (var item : sequence.getValue()) {
                items.add(build(item, place.item(items.size(), lineOf(item)), depth + 1));
            }
            return Node.of(place, items);
        }
        if (!source.getTag().startsWith(org.yaml.snakeyaml.nodes.Tag.PREFIX)) {
            throw place.error("a value that starts with ! needs 'single quotes'");
        }
        ScalarNode scalar = (ScalarNode) source;
        boolean blank = scalar.isPlain() && Set.of("", "~", "null").contains(scalar.getValue());
        return blank ? Node.blank(place) : Node.of(place, scalar.getValue());
    }

    private Section section(MappingNode mapping, Location place, int depth) {
        Map<String, Node> entries = new LinkedHashMap<>();
        Map<String, Node> merged = new LinkedHashMap<>();
        for (NodeTuple tuple : mapping.getValue()) {
            int line = lineOf(tuple.getKeyNode());
            if (!(tuple.getKeyNode() instanceof ScalarNode name)) {
                throw file.error(line, "a key must be a plain word");
            }
            String key = name.getValue().strip().toLowerCase(Locale.ROOT);
            if (key.equals("<<")) {
                for (Node other : build(tuple.getValueNode(), place, depth + 1).list()) {
                    other.section().entries().forEach(merged::putIfAbsent);
                }
                continue;
            }
            Location here = place.key(key, line);
            Node first = entries.put(key, build(tuple.getValueNode(), here, depth + 1));
            if (first != null) {
                throw here.error("duplicate key; it already stands on line " + first.line());
            }
        }
        merged.forEach(entries::putIfAbsent);
        return new Section(place, entries);
    }

    private static int lineOf(org.yaml.snakeyaml.nodes.Node node) {
        return node.getStartMark().getLine() + 1;
    }
}
