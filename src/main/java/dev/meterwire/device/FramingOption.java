package dev.meterwire.device;

import dev.meterwire.protocol.Framing;
import dev.meterwire.yaml.Section;
import java.util.List;

/** The option of the models that speak Modbus ASCII as well as RTU. */
public final class FramingOption {
    public static final String KEY = "framing";

    private FramingOption() {}

    /** RTU, unless the device says otherwise. */
    public static Framing read(Section device) {
        String word = device.find(KEY)
                .map(node -> node.oneOf(List.of("rtu", "ascii")))
                .orElse("rtu");
        return word.equals("ascii") ? Framing.ASCII : Framing.RTU;
    }
}
