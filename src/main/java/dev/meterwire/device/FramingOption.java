package dev.meterwire.device;

import dev.meterwire.protocol.Framing;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;

/**
 * A device's {@code framing}. A model that speaks Modbus ASCII as well as RTU says so by having {@link #KEY} among its
 * options. Modbus TCP needs nothing of a model: the line puts its RTU requests into that form.
 */
public final class FramingOption {
    public static final String KEY = "framing";

    public static final Key<String> DECLARATION = Key.of(
                    KEY,
                    ValueType.oneOf("rtu", "ascii", "tcp"),
                    "How Modbus is framed. `ascii` is for the models that speak it. `tcp` is [Modbus TCP](networks.md#modbus-tcp), for all devices of a line or none.")
            .orElse("rtu");

    private FramingOption() {}

    /** The framing in which a driver makes its requests: RTU, unless the device says ASCII. */
    public static Framing read(Section device) {
        return DECLARATION.get(device).equals("ascii") ? Framing.ASCII : Framing.RTU;
    }

    public static boolean isModbusTcp(Section device) {
        return DECLARATION.get(device).equals("tcp");
    }

    public static boolean offersAscii(Model model) {
        return model.options().contains(KEY);
    }

    /** Whether the model speaks Modbus at all. */
    public static boolean offersTcp(Model model) {
        return model.wiring().addresses().isModbus();
    }
}
