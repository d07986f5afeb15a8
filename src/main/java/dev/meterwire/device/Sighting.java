package dev.meterwire.device;

import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/**
 * A scan result: one instrument that was found, with what its configuration needs.
 *
 * @param options the keys that its configuration needs, with their values in YAML
 * @param remark what it told about itself, or what is left for a person to do; may be empty
 */
public record Sighting(Model model, int address, Map<String, String> options, String remark) {
    public Sighting {
        options = Collections.unmodifiableMap(new TreeMap<>(options));
    }

    public static Sighting of(Model model, int address, String remark) {
        return new Sighting(model, address, Map.of(), remark);
    }

    public Sighting with(String option, String yaml) {
        Map<String, String> all = new HashMap<>(options);
        all.put(option, yaml);
        return new Sighting(model, address, all, remark);
    }

    /** Whether the two could not share a line. */
    public boolean clashesWith(Sighting other) {
        return address == other.address && space().equals(other.space());
    }

    /** Whether it answered at the address that reaches every such instrument, so that its own is not known. */
    public boolean isAnyone() {
        return address == 0 && model.wiring().addresses().zeroIsAnyone();
    }

    /** Like "RRG-12 mass-flow controller at address 1". */
    public String inWords() {
        return model.title() + " at " + space() + " " + address;
    }

    private String space() {
        return model.wiring().addresses().space();
    }
}
