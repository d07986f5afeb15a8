package dev.meterwire.importer;

import dev.meterwire.event.Typed;
import dev.meterwire.yaml.ConfigException;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.YamlFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Finds one device's entities in Home Assistant's {@code modbus:} configuration, and reads them into a draft. */
final class HomeAssistantImport {
    private static final List<String> KINDS =
            List.of("sensors", "binary_sensors", "switches", "lights", "fans", "climates", "covers");
    private static final Pattern LOOKS_LIKE_IT = Pattern.compile("(?m)^\\h*+(-\\h++)?[\"']?(modbus|"
            + String.join("|", KINDS) + ")[\"']?:\\h*+([\\[{#!&].*)?$|^\\{\\s*+\"modbus\"");

    /** What a tag such as {@code !secret} points to is never read; the tag becomes part of a text. */
    private static final Pattern TAG = Pattern.compile("(?<=[:\\-,\\[]\\h{1,20})!(?=[a-z_]+\\h)");

    private record Entity(String kind, Node node, Section hub) {
        String unit() {
            Section keys = node.section();
            return keys.find("device_address")
                    .or(() -> keys.find("slave"))
                    .map(Node::text)
                    .orElse("1");
        }

        String device() {
            return hub.find("name").map(Node::text).orElse("modbus_hub") + "/" + unit();
        }
    }

    private final ProfileDraft draft;
    private final List<Entity> entities = new ArrayList<>();
    private int linesAdded;

    HomeAssistantImport(ProfileDraft draft) {
        this.draft = draft;
    }

    static boolean recognises(String text) {
        return LOOKS_LIKE_IT.matcher(text).find();
    }

    void read(Path file, String text, ImportOptions options) {
        // A file that is included under 'modbus:' holds the list of hubs alone.
        boolean isList = text.lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty() && !line.startsWith("#") && !line.equals("---"))
                .findFirst()
                .filter(line -> line.startsWith("- "))
                .isPresent();
        linesAdded = isList ? 1 : 0;
        String yaml = isList ? "modbus:\n" + text.replaceFirst("(?m)^---$", "") : text;
        Section root = YamlFile.parse(TAG.matcher(yaml).replaceAll(""), file, Map.of());
        root.find("modbus").orElse(root.asNode()).list().forEach(this::collect);
        if (entities.isEmpty()) {
            return;
        }
        String wanted = options.unit();
        Entity chosen = entities.stream()
                .filter(entity -> wanted == null || wanted.equals(entity.unit()) || wanted.equals(entity.device()))
                .findFirst()
                .orElseThrow(() -> new ConfigException(file + ": it has no such unit, only "
                        + String.join(
                                ", ",
                                entities.stream().map(Entity::device).distinct().toList())));
        chosen.hub()
                .find("message_wait_milliseconds")
                .ifPresent(wait -> Cells.whole(wait.text())
                        .ifPresentOrElse(
                                millis -> draft.set("pause", millis + "ms"),
                                () -> draft.assume(
                                        "it needs no pause, since message_wait_milliseconds is not a number here")));
        for (Entity entity : entities) {
            Section keys = entity.node().section();
            String label =
                    keys.find("name").map(name -> Cells.clean(name.text())).orElse("");
            String place = place(entity.node());
            if (entity.device().equals(chosen.device())) {
                draft.add(place, label, () -> new EntityReader(place, label, keys, draft).read(entity.kind()));
            } else {
                draft.leaveOut(
                        place,
                        label,
                        "it is another device's; import that with --unit " + Typed.quote(entity.device()));
            }
        }
    }

    private void collect(Node hub) {
        if (!hub.isSection()) {
            draft.leaveOut(place(hub), "", "it is not a hub; if it is in another file, import that file");
            return;
        }
        hub.section().entries().forEach((kind, list) -> {
            for (Node node : KINDS.contains(kind) ? list.list() : List.<Node>of()) {
                if (node.isSection()) {
                    entities.add(new Entity(kind, node, hub.section()));
                } else {
                    draft.leaveOut(place(node), kind, "it is not an entity; if it is in another file, paste it in");
                }
            }
        });
    }

    private String place(Node node) {
        return "line " + (node.line() - linesAdded);
    }
}
