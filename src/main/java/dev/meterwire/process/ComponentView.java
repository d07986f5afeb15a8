package dev.meterwire.process;

import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.Site;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** What a mixer knows of one of its controllers. */
final class ComponentView {
    private static final Value TRUE = Value.of(true);

    /** As a fraction of the range. */
    private static final double ZERO_DRIFT = 0.005;

    final MixerConfig.Component config;
    private Map<String, Value> values = Map.of();
    private static final String NOT_YET = "it has not answered yet";
    private @Nullable String offline = NOT_YET;

    ComponentView(MixerConfig.Component config, Site site) {
        this.config = config;
        site.device(config.device())
                .filter(Site.DeviceView::online)
                .map(Site.DeviceView::reading)
                .ifPresent(last -> polled(last.values()));
    }

    String device() {
        return config.device();
    }

    void polled(Map<String, Value> newest) {
        values = newest;
        offline = null;
    }

    void wentOffline(String reason) {
        values = Map.of();
        offline = reason;
    }

    boolean isOnline() {
        return offline == null;
    }

    /** Whether it is known to be offline, so that no reading of it is worth waiting for. */
    boolean hasBeenGivenUp() {
        return offline != null && !offline.equals(NOT_YET);
    }

    /** In the mixer's unit; empty if it is not measured. */
    OptionalDouble measuredFlow() {
        return rate(MixerConfig.FLOW_RATE);
    }

    boolean hasLostPower() {
        return TRUE.equals(values.get("power_reset"));
    }

    /** Whether it is set to let gas through, and measures more than the drift of its zero. */
    boolean isFlowing() {
        return settledFlow() > 0
                && measuredFlow().orElse(0)
                        > Math.min(
                                ZERO_DRIFT * config.highest(),
                                followsSetpoint() ? settledFlow() / 2 : Double.MAX_VALUE);
    }

    /** What it lets through as it is set now, in the mixer's unit. */
    double settledFlow() {
        if (shows(MixerConfig.GATE, MixerConfig.CLOSED)) {
            return 0;
        }

        return Math.max(0, (followsSetpoint() ? rate(MixerConfig.SETPOINT_RATE) : measuredFlow()).orElse(0));
    }

    /** @throws Rejection if a mixture cannot start with it as it is */
    void requireReady() {
        if (offline != null) {
            throw new Rejection(Reason.OFFLINE, device() + " is offline: " + offline);
        }
        if (differs("external_gate", "none")) {
            throw new Rejection(Reason.EXTERNAL_OVERRIDE, "the gate of " + device() + " is under external control");
        }
        if (shows("dose_state", "running")) {
            throw new Rejection(Reason.PRECONDITION, device() + " is running a dose");
        }
        if (measuredFlow().isEmpty() || differs("mode", "regulate")) {
            throw new Rejection(Reason.PRECONDITION, device() + " must be regulating a flow, and measuring it");
        }
    }

    /**
     * Why a running mixture must stop, if it must.
     *
     * @param flowing whether the mixer has left its gate at regulate, rather than closed
     */
    Optional<String> fault(boolean flowing) {
        String gate = flowing ? MixerConfig.REGULATE : MixerConfig.CLOSED;
        if (!shows(MixerConfig.GATE, gate)) {
            return Optional.of("the gate of " + device() + " is "
                    + values.getOrDefault(MixerConfig.GATE, Value.of("not known"))
                            .display() + ", not " + gate);
        } else if (flowing && TRUE.equals(values.get("gas_shortage"))) {
            return Optional.of(device() + " is short of gas");
        }
        return measuredFlow().isEmpty()
                ? Optional.of("the flow of " + device() + " is not measured")
                : Optional.empty();
    }

    private boolean followsSetpoint() {
        return shows(MixerConfig.GATE, MixerConfig.REGULATE) && !differs("input", "digital");
    }

    private OptionalDouble rate(String point) {
        return values.get(point) instanceof Value.Numeric rate
                ? OptionalDouble.of(rate.value() * config.toMixerUnit())
                : OptionalDouble.empty();
    }

    private boolean shows(String point, String choice) {
        return Value.of(choice).equals(values.get(point));
    }

    /** False for a model that has no such point. */
    private boolean differs(String point, String choice) {
        return values.containsKey(point) && !shows(point, choice);
    }
}
