package dev.meterwire.line;

import dev.meterwire.event.AgentEvent;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Notes;
import dev.meterwire.safety.Holds;
import dev.meterwire.safety.PendingCloses;
import dev.meterwire.safety.SerialNumbers;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** What all lines of an agent share, and what must outlive a line's restart. Used on the event loop only. */
public final class Safeguards {
    private final Notes notes;
    private final Holds holds;
    private final PendingCloses pendingCloses;
    private final SerialNumbers serialNumbers;
    private final Failsafes failsafes;
    private final StrayInstruments strays = new StrayInstruments();
    private Map<String, DeviceConfig> devices = Map.of();

    public Safeguards(Clock clock, Notes notes) {
        this.notes = notes;
        this.holds = new Holds(notes);
        this.pendingCloses = new PendingCloses(holds, notes, this::stopValues);
        this.serialNumbers = new SerialNumbers(notes);
        this.failsafes = new Failsafes(clock, notes, holds);
    }

    /** For a line that runs on its own, with no store. */
    static Safeguards of(LineConfig line, Clock clock) {
        Safeguards own = new Safeguards(clock, Notes.NONE);
        own.configure(List.of(line));
        return own;
    }

    /** To be called before the lines start, and again before a reload starts others. */
    public void configure(List<LineConfig> lines) {
        Set<String> known = devices.keySet();
        List<DeviceConfig> all =
                lines.stream().flatMap(line -> line.devices().stream()).toList();
        devices = all.stream().collect(Collectors.toMap(DeviceConfig::id, Function.identity()));
        serialNumbers.configure(all.stream()
                .map(device -> new SerialNumbers.Expected(
                        device.id(), device.model().id(), device.address(), device.serialNumber()))
                .toList());
        Map<String, FailsafeRule> rules = new LinkedHashMap<>();
        for (DeviceConfig device : all) {
            if (device.failsafe() != null) {
                rules.put(device.id(), device.failsafe());
            }
            if (!known.contains(device.id())) {
                pendingCloses.recover(device.id());
            }
        }
        failsafes.configure(rules);
    }

    /** Takes the news of brokers, hosts and heartbeats. */
    public void hear(AgentEvent event) {
        failsafes.hear(event);
    }

    /** Saves the failsafes' time, and counts no more. */
    public void stop() {
        failsafes.stop();
    }

    public Holds holds() {
        return holds;
    }

    public PendingCloses pendingCloses() {
        return pendingCloses;
    }

    SerialNumbers serialNumbers() {
        return serialNumbers;
    }

    StrayInstruments strays() {
        return strays;
    }

    Notes notesOf(String device) {
        return notes.under("device/" + device + "/");
    }

    private Map<String, Value> stopValues(String device) {
        DeviceConfig config = devices.get(device);
        return config == null ? Map.of() : config.blueprint().catalogue().stopValues();
    }
}
