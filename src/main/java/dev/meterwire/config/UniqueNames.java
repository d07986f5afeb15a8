package dev.meterwire.config;

import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.ValueType;
import java.util.HashMap;
import java.util.Map;

/** The things in a file that must be unique, and where each was first used. */
final class UniqueNames {
    private final Map<String, Integer> lines = new HashMap<>();

    static String id(Node node) {
        return ValueType.id().read(node);
    }

    /**
     * Takes a name for the node.
     *
     * @param clash what to say if it is taken; the line of its first use follows
     */
    void claim(String name, Node node, String clash) {
        Integer first = lines.putIfAbsent(name, node.line());
        if (first != null) {
            throw node.error(clash + " (the first is on line " + first + ")");
        }
    }

    boolean isTaken(String name) {
        return lines.containsKey(name);
    }

    String claimId(Node node, String kind) {
        String id = id(node);
        claim(id, node, "two " + kind + "s have the id '" + id + "'; give each its own");
        return id;
    }
}
