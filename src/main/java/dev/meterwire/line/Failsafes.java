package dev.meterwire.line;

import dev.meterwire.event.AgentEvent;
import dev.meterwire.event.BrokerStatus;
import dev.meterwire.event.Heartbeat;
import dev.meterwire.event.HostStatus;
import dev.meterwire.event.Origin;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Notes;
import dev.meterwire.runtime.Words;
import dev.meterwire.safety.FailsafeTimer;
import dev.meterwire.safety.Hold;
import dev.meterwire.safety.Holds;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Follows who supervises the devices, and holds a device's safe values while its {@link FailsafeTimer} has expired. */
final class Failsafes {
    private static final Logger LOG = LoggerFactory.getLogger(Failsafes.class);
    private static final Origin ORIGIN = Origin.of(Origin.Kind.FAILSAFE, "");

    private final class Failsafe {
        final String device;
        final FailsafeTimer timer;
        FailsafeRule rule;

        Failsafe(String device, FailsafeRule rule) {
            this.device = device;
            this.rule = rule;
            this.timer = new FailsafeTimer(device, rule.after(), clock, notes, this::expired);
        }

        void change(FailsafeRule next) {
            if (!next.equals(rule)) {
                rule = next;
                if (timer.hasExpired()) {
                    holds.engage(holdOf(device, rule));
                }
                timer.limit(rule.after());
            }
        }

        void expired(boolean expired) {
            if (expired) {
                LOG.warn(
                        "device {}: {} for {}; applying the failsafe",
                        device,
                        rule.watch() == FailsafeRule.Watch.BROKER ? "no broker could command" : "no heartbeat came",
                        Words.duration(rule.after()));
                holds.engage(holdOf(device, rule));
            } else {
                LOG.info("device {}: it is supervised again; the failsafe lets go, and changes nothing", device);
                holds.release(device, ORIGIN);
            }
        }
    }

    private final Clock clock;
    private final Notes notes;
    private final Holds holds;
    private final Map<String, Failsafe> failsafes = new LinkedHashMap<>();
    private final Set<String> commandingBrokers = new HashSet<>();
    private final Set<String> brokersWithHosts = new HashSet<>();

    /** A link that died silently is noticed late, so the last broker to be missed need not be the last that was lost. */
    private long brokerUntil = Long.MIN_VALUE;

    private long hostUntil = Long.MIN_VALUE;

    Failsafes(Clock clock, Notes notes, Holds holds) {
        this.clock = clock;
        this.notes = notes;
        this.holds = holds;
    }

    static Hold holdOf(String device, FailsafeRule rule) {
        String until = rule.watch() == FailsafeRule.Watch.BROKER ? "a broker can command again" : "a heartbeat comes";
        return new Hold(device, ORIGIN, rule.values(), "the failsafe holds this until " + until);
    }

    /** A failsafe that stays keeps its time. */
    void configure(Map<String, FailsafeRule> rules) {
        for (Failsafe failsafe : List.copyOf(failsafes.values())) {
            if (!rules.containsKey(failsafe.device)) {
                failsafes.remove(failsafe.device);
                failsafe.timer.stop(true);
                holds.release(failsafe.device, ORIGIN);
            }
        }
        rules.forEach((device, rule) ->
                failsafes.computeIfAbsent(device, id -> new Failsafe(id, rule)).change(rule));
        tellTimers(clock.nanos(), clock.nanos());
    }

    void hear(AgentEvent event) {
        if (event instanceof Heartbeat heartbeat) {
            failsafes.values().stream()
                    .filter(failsafe -> failsafe.rule.watch() == FailsafeRule.Watch.HEARTBEAT)
                    .filter(failsafe ->
                            heartbeat.device() == null || heartbeat.device().equals(failsafe.device))
                    .forEach(failsafe -> failsafe.timer.heartbeat());
        } else if (event instanceof BrokerStatus status) {
            brokerChanged(status);
            tellTimers(brokerUntil, hostUntil);
        } else if (event instanceof HostStatus host) {
            if (host.online()) {
                brokersWithHosts.add(host.broker());
            } else if (brokersWithHosts.remove(host.broker())) {
                hostUntil = clock.nanos();
            }
            tellTimers(brokerUntil, hostUntil);
        }
    }

    void stop() {
        failsafes.values().forEach(failsafe -> failsafe.timer.stop(false));
        failsafes.clear();
    }

    private void brokerChanged(BrokerStatus status) {
        if (status.commands()) {
            commandingBrokers.add(status.broker());
        } else if (commandingBrokers.remove(status.broker())) {
            brokerUntil = Math.max(brokerUntil, status.since());
        }
        if (!status.connected() && brokersWithHosts.remove(status.broker())) {
            hostUntil = Math.max(hostUntil, status.since());
        }
    }

    private void tellTimers(long brokerLostAt, long hostLostAt) {
        for (Failsafe failsafe : failsafes.values()) {
            boolean byBroker = failsafe.rule.watch() == FailsafeRule.Watch.BROKER;
            if (byBroker ? !commandingBrokers.isEmpty() : !Collections.disjoint(commandingBrokers, brokersWithHosts)) {
                failsafe.timer.supervised();
            } else {
                failsafe.timer.unsupervised(byBroker ? brokerLostAt : hostLostAt);
            }
        }
    }
}
