package dev.meterwire.process;

import dev.meterwire.event.Command;
import dev.meterwire.event.Description;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.DeviceStatus;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Result;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.Site;
import java.util.Map;
import java.util.Set;

/** Publishes the events of a device that has no instrument of its own. It is online for as long as the agent runs it. */
final class VirtualDevice {
    private final String id;
    private final ProcessContext agent;
    private long seq;

    VirtualDevice(String id, ProcessContext agent) {
        this.id = id;
        this.agent = agent;
        // The site knows of readings that are still on their way to the store.
        long published = agent.site()
                .device(id)
                .map(Site.DeviceView::reading)
                .map(Reading::seq)
                .orElse(0L);
        this.seq = Math.max(published, agent.checkpoints().apply(id).seq());
    }

    void announce(String model, Description description, Set<String> writable) {
        agent.events().accept(new DeviceMeta(id, ProcessConfig.LINE, model, true, description, writable));
        agent.events().accept(new DeviceStatus(id, true, null, agent.clock().millis()));
    }

    void publish(Map<String, Value> values) {
        agent.events().accept(new Reading(id, ++seq, agent.clock().millis(), values));
    }

    void answer(Command command, Outcome outcome, Map<String, Value> before) {
        agent.events().accept(new Result(command, outcome, before, agent.clock().millis()));
    }

    void goOffline(String reason) {
        agent.events().accept(new DeviceStatus(id, false, reason, agent.clock().millis()));
    }
}
