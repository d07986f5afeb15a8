package dev.meterwire.device;

import dev.meterwire.event.Typed;
import dev.meterwire.runtime.Plugins;
import dev.meterwire.runtime.Words;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.ValueType;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Every model that the agent knows: its own, then those of plugins by id, and the generic one last. */
public final class Models {
    private static final String GENERIC = "modbus";

    /** The generic model is last, since it recognises any instrument. */
    private static final List<Model> ALL = Plugins.load(Model.class, Model::id).stream()
            .sorted(Comparator.comparing(Models::isGeneric))
            .toList();

    /** A device's {@code model}. */
    public static final Key<Model> KEY = Key.of(
                    "model",
                    ValueType.oneOf(
                                    ids(),
                                    ALL.stream()
                                            .flatMap(model -> model.aliases().stream())
                                            .toList())
                            .readBy(Models::read),
                    "The kind of instrument. Each model may add [keys of its own](configuration.md#keys-of-the-models).")
            .required();

    private Models() {}

    public static List<Model> all() {
        return ALL;
    }

    /** Whether it stands for any Modbus instrument, and not for a particular one. */
    public static boolean isGeneric(Model model) {
        return model.id().equals(GENERIC);
    }

    public static List<String> ids() {
        return ALL.stream().map(Model::id).toList();
    }

    /** By id or alias, in any letter case and with any punctuation: {@code RRG-12} is {@code rrg12}. */
    public static Optional<Model> find(String name) {
        String wanted = plain(name);
        return ALL.stream()
                .filter(model -> plain(model.id()).equals(wanted)
                        || model.aliases().stream()
                                .anyMatch(alias -> plain(alias).equals(wanted)))
                .findFirst();
    }

    private static Model read(Node name) {
        return find(name.text())
                .orElseThrow(() ->
                        name.error("unknown model " + Typed.quote(name.text()) + Words.suggestion(name.text(), ids())));
    }

    private static String plain(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\d]", "");
    }
}
