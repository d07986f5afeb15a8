package dev.meterwire.process;

import dev.meterwire.event.AlarmStatus;
import java.util.List;
import java.util.stream.Stream;

/** The mixers and alarms as they were configured. */
public record ProcessConfig(List<MixerConfig> mixers, List<AlarmConfig> alarms) {
    public static final ProcessConfig NONE = new ProcessConfig(List.of(), List.of());

    /** Stands for the line of the devices that are on none. No real line can have this id. */
    public static final String LINE = "(agent)";

    public ProcessConfig {
        mixers = List.copyOf(mixers);
        alarms = List.copyOf(alarms);
    }

    public boolean isEmpty() {
        return mixers.isEmpty() && alarms.isEmpty();
    }

    public boolean hasInterlocks() {
        return alarms.stream().anyMatch(AlarmConfig::isInterlock);
    }

    /** Whether a mixer or an interlock writes to the device. */
    public boolean writesTo(String device) {
        return alarms.stream().anyMatch(alarm -> alarm.holds().containsKey(device))
                || mixers.stream().anyMatch(mixer -> mixer.devices().contains(device));
    }

    /** The ids of the devices that stand for them. */
    public List<String> devices() {
        return Stream.concat(
                        mixers.stream().map(MixerConfig::id),
                        alarms.stream().limit(1).map(any -> AlarmStatus.DEVICE))
                .toList();
    }
}
