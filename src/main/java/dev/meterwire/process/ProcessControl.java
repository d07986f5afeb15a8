package dev.meterwire.process;

import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.Command;
import dev.meterwire.event.DeviceStatus;
import dev.meterwire.event.Dispatch;
import dev.meterwire.event.Event;
import dev.meterwire.event.HeldBackPoll;
import dev.meterwire.event.LineStatus;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Result;
import dev.meterwire.event.Value;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Runs the configured mixers and alarms, and gives each the events that concern it. */
public final class ProcessControl {
    private final ProcessContext agent;
    private final Alarms alarms;
    private final Map<String, Mixer> mixers = new LinkedHashMap<>();
    /** The devices whose lines a reload is stopping. */
    private Set<String> restarting = Set.of();

    private boolean stopped;

    public ProcessControl(ProcessContext agent) {
        this.agent = agent;
        this.alarms = new Alarms(agent);
        agent.events().accept(new LineStatus(ProcessConfig.LINE, "", LineStatus.State.OPEN, null));
    }

    /**
     * To be called before a reload stops any line, so that a mixture is closed through the line that opened it.
     *
     * @param stopping the devices whose lines will stop
     */
    public void prepareForReload(ProcessConfig next, Set<String> stopping) {
        restarting = stopping;
        for (Mixer mixer : mixers.values()) {
            if (!next.mixers().contains(mixer.config())
                    || mixer.config().devices().stream().anyMatch(restarting::contains)) {
                mixer.suspend("a reload changed it, or the line of a component");
            }
        }
    }

    /** What has not changed goes on undisturbed. */
    public void configure(ProcessConfig config) {
        Map<String, Mixer> before = new HashMap<>(mixers);
        restarting = Set.of();
        mixers.clear();
        for (MixerConfig wanted : config.mixers()) {
            Mixer mixer = before.get(wanted.id());
            if (mixer == null || !mixer.config().equals(wanted)) {
                mixer = new Mixer(wanted, agent, mixer == null ? "" : mixer.stopReason());
                mixer.announce();
            }
            mixer.resume();
            mixers.put(wanted.id(), mixer);
        }
        alarms.configure(config.alarms());
    }

    /** Takes a device's event, a held-back poll, a result, or a command for a mixer or the alarms. */
    public void hear(Event event) {
        if (event instanceof Dispatch dispatch) {
            submit(dispatch);
        } else if (stopped) {
            return;
        } else if (event instanceof Reading reading) {
            polled(reading.device(), reading.values());
        } else if (event instanceof HeldBackPoll poll) {
            polled(poll.device(), poll.values());
        } else if (event instanceof DeviceStatus status && !status.online()) {
            String reason = Objects.requireNonNullElse(status.reason(), "");
            alarms.watching(status.device())
                    .forEach(
                            restarting.contains(status.device())
                                    ? AlarmMonitor::awaitReading
                                    : alarm -> alarm.wentOffline(reason));
            mixers.values().forEach(mixer -> mixer.wentOffline(status.device(), reason));
        } else if (event instanceof Result result) {
            mixers.values().forEach(mixer -> mixer.completed(result));
        }
    }

    /** To be called before the lines stop: mixtures are closed, and the devices' going offline trips nothing. */
    public void stop() {
        stopped = true;
        agent.events().accept(new LineStatus(ProcessConfig.LINE, "", LineStatus.State.STOPPED, null));
        alarms.stop();
        for (Mixer mixer : mixers.values()) {
            mixer.stopIfRunning("the agent was stopped");
            mixer.goOffline("the agent was stopped");
        }
    }

    private void polled(String device, Map<String, Value> values) {
        alarms.watching(device).forEach(alarm -> alarm.polled(values));
        mixers.values().forEach(mixer -> mixer.polled(device, values));
    }

    private void submit(Dispatch dispatch) {
        Command command = dispatch.command();
        Mixer mixer = mixers.get(command.device());
        if (!stopped && mixer != null) {
            mixer.submit(dispatch);
        } else if (!stopped && command.device().equals(AlarmStatus.DEVICE)) {
            alarms.submit(dispatch);
        } else {
            agent.events()
                    .accept(new Result(
                            command,
                            Outcome.rejected(Reason.OFFLINE, "it has been stopped"),
                            agent.clock().millis()));
        }
    }
}
