package dev.meterwire.process;

import dev.meterwire.event.Action;
import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.Description;
import dev.meterwire.event.Dispatch;
import dev.meterwire.event.Order;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Point;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.Site;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** All alarms, and the one device that shows their states and takes acknowledgements. */
final class Alarms {
    private static final String ARGUMENT = "alarm";

    private final ProcessContext agent;
    private final VirtualDevice device;
    private final Map<String, AlarmMonitor> monitors = new LinkedHashMap<>();
    private Map<String, List<AlarmMonitor>> byDevice = Map.of();
    private Action acknowledge = acknowledgement(List.of());
    private boolean configuring;

    Alarms(ProcessContext agent) {
        this.agent = agent;
        this.device = new VirtualDevice(AlarmStatus.DEVICE, agent);
    }

    /** An alarm that has not changed goes on undisturbed. */
    void configure(List<AlarmConfig> alarms) {
        if (alarms.equals(monitors.values().stream().map(AlarmMonitor::config).toList())) {
            return;
        }
        Map<String, AlarmMonitor> before = new HashMap<>(monitors);
        List<AlarmMonitor> fresh = new ArrayList<>();
        monitors.clear();
        for (AlarmConfig alarm : alarms) {
            AlarmMonitor monitor = before.remove(alarm.id());
            if (monitor == null || !monitor.config().equals(alarm)) {
                Optional.ofNullable(monitor).ifPresent(outdated -> outdated.retire(alarm));
                monitor = new AlarmMonitor(alarm, agent, this::publish);
                fresh.add(monitor);
            }
            monitors.put(alarm.id(), monitor);
        }
        before.values().forEach(removed -> removed.retire(null));
        byDevice = monitors.values().stream()
                .collect(Collectors.groupingBy(monitor -> monitor.config().device()));
        if (!alarms.isEmpty()) {
            announce(alarms);
            configuring = true;
            fresh.forEach(this::start);
            configuring = false;
            publish();
        }
    }

    List<AlarmMonitor> watching(String watched) {
        return byDevice.getOrDefault(watched, List.of());
    }

    void submit(Dispatch dispatch) {
        Outcome outcome;
        try {
            outcome = run(dispatch);
        } catch (Rejection rejection) {
            outcome = rejection.outcome();
        }
        device.answer(dispatch.command(), outcome, Map.of());
    }

    void stop() {
        monitors.values().forEach(AlarmMonitor::stop);
        byDevice = Map.of();
        if (!monitors.isEmpty()) {
            device.goOffline("the agent was stopped");
        }
    }

    /** After a reload the device may be known already, and its next reading far off. */
    private void start(AlarmMonitor monitor) {
        monitor.start();
        agent.site()
                .device(monitor.config().device())
                .filter(Site.DeviceView::online)
                .map(Site.DeviceView::reading)
                .ifPresent(last -> monitor.polled(last.values()));
    }

    private Outcome run(Dispatch dispatch) {
        if (!(dispatch.command().order() instanceof Order.Run run)
                || !run.action().equals(AlarmStatus.ACKNOWLEDGE)) {
            throw new Rejection(Reason.UNKNOWN_POINT, "alarms take only the action " + AlarmStatus.ACKNOWLEDGE);
        }
        Value named = acknowledge.accept(run.arguments()).get(ARGUMENT);
        if (agent.clock().nanos() >= dispatch.deadline()) {
            throw new Rejection(Reason.EXPIRED, "it expired before it could be run");
        }
        Map<String, Value> states = new LinkedHashMap<>();
        List<String> done = new ArrayList<>();
        monitors.forEach((id, monitor) -> {
            if (named == null || named.display().equals(id)) {
                if (monitor.acknowledge()) {
                    done.add(id);
                }
                states.put(id, Value.of(monitor.state().keyword()));
            }
        });
        return Outcome.applied(
                done.isEmpty() ? "nothing waited to be acknowledged" : "acknowledged: " + String.join(", ", done),
                states);
    }

    private void announce(List<AlarmConfig> alarms) {
        List<String> states = Stream.of(AlarmStatus.State.values())
                .map(AlarmStatus.State::keyword)
                .toList();
        List<Point> points = alarms.stream()
                .map(alarm -> Point.choice(alarm.id(), states, alarm.message()))
                .toList();
        acknowledge = acknowledgement(List.copyOf(monitors.keySet()));
        device.announce(
                AlarmStatus.DEVICE,
                new Description(Map.of(), points, List.of(acknowledge)),
                Set.of(AlarmStatus.ACKNOWLEDGE));
    }

    private void publish() {
        if (!configuring) {
            Map<String, Value> states = new LinkedHashMap<>();
            monitors.forEach(
                    (id, monitor) -> states.put(id, Value.of(monitor.state().keyword())));
            device.publish(states);
        }
    }

    private static Action acknowledgement(List<String> ids) {
        return Action.of(
                        AlarmStatus.ACKNOWLEDGE,
                        Action.Effect.WRITES,
                        "Let latched alarms clear once their conditions have ended")
                .takes(Point.choice(ARGUMENT, ids, "Which one; without it, all"));
    }
}
