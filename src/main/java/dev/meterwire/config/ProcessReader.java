package dev.meterwire.config;

import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.Typed;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.line.LineConfig;
import dev.meterwire.process.AlarmConfig;
import dev.meterwire.process.MixerConfig;
import dev.meterwire.process.ProcessConfig;
import dev.meterwire.runtime.Words;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Mistakes;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads the mixers and alarms, which refer to the devices on the lines. */
final class ProcessReader {
    static final Key<List<Node>> MIXERS = Key.of(
            "mixers",
            ValueType.entries(MixerReader.SECTION, 64),
            "[Gas mixers](mixers.md), each of several controllers.");
    static final Key<List<Node>> ALARMS =
            Key.of("alarms", ValueType.entries(AlarmReader.SECTION, 1024), "[Alarms and interlocks](alarms.md).");

    private ProcessReader() {}

    static ProcessConfig read(Section root, List<LineConfig> lines) {
        if (!MIXERS.isGiven(root) && !ALARMS.isGiven(root)) {
            return ProcessConfig.NONE;
        }
        Map<String, DeviceConfig> devices = new LinkedHashMap<>();
        lines.forEach(line -> line.devices().forEach(device -> devices.put(device.id(), device)));
        List<MixerConfig> mixers = Mistakes.each(MIXERS.get(root), new MixerReader(devices)::mixer);
        List<AlarmConfig> alarms = Mistakes.each(ALARMS.get(root), new AlarmReader(devices, mixers)::alarm);
        boolean nameTaken = devices.containsKey(AlarmStatus.DEVICE)
                || mixers.stream().anyMatch(mixer -> mixer.id().equals(AlarmStatus.DEVICE));
        if (nameTaken && !alarms.isEmpty()) {
            throw ALARMS.node(root)
                    .error("alarms appear as the device '" + AlarmStatus.DEVICE
                            + "'; give the device that has this id another");
        }
        return new ProcessConfig(mixers, alarms);
    }

    /** The one of that id, or an error at the node that names it. Keys have lost their letter case, so that does not count. */
    static <T> Map.Entry<String, T> named(Map<String, T> known, String id, Node where) {
        return known.entrySet().stream()
                .filter(entry -> entry.getKey().equalsIgnoreCase(id))
                .max(Comparator.comparing(entry -> entry.getKey().equals(id)))
                .orElseThrow(() ->
                        where.error("there is no device " + Typed.quote(id) + Words.suggestion(id, known.keySet())));
    }
}
