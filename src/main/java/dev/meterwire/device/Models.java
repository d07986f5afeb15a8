package dev.meterwire.device;

import dev.meterwire.device.azhk3122.Azhk3122;
import dev.meterwire.device.modbus.GenericModbus;
import dev.meterwire.device.rrg12.Rrg12;
import dev.meterwire.device.vkg2.Vkg2;
import dev.meterwire.device.vse.Vse;
import dev.meterwire.device.vsn2.Vsn2;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Every model that the agent knows. */
public final class Models {
    /** The generic model is last, since it recognises any instrument. */
    private static final List<Model> ALL =
            List.of(new Rrg12(), new Vsn2(), new Azhk3122(), new Vse(), new Vkg2(), new GenericModbus());

    private Models() {}

    public static List<Model> all() {
        return ALL;
    }

    /** Whether it stands for any Modbus instrument, and not for a particular one. */
    public static boolean isGeneric(Model model) {
        return model instanceof GenericModbus;
    }

    public static List<String> ids() {
        return ALL.stream().map(Model::id).toList();
    }

    /** By id or alias, in any letter case and with any punctuation: {@code RRG-12} is {@code rrg12}. */
    public static Optional<Model> find(String name) {
        String wanted = plain(name);
        return ALL.stream()
                .filter(model -> model.id().equals(wanted)
                        || model.aliases().stream()
                                .anyMatch(alias -> plain(alias).equals(wanted)))
                .findFirst();
    }

    private static String plain(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\d]", "");
    }
}
