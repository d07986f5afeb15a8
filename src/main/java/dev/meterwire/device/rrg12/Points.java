package dev.meterwire.device.rrg12;

import dev.meterwire.event.Action;
import dev.meterwire.event.Description;
import dev.meterwire.event.Point;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.FlowUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What an RRG-12 has and can do. */
final class Points {
    static final String FLOW = "flow";
    static final String FLOW_RATE = "flow_rate";
    static final String SETPOINT = "setpoint";
    static final String SETPOINT_RATE = "setpoint_rate";
    static final String GATE = "gate";
    static final String EXTERNAL_GATE = "external_gate";
    static final String INPUT = "input";
    static final String CONTROLS = "controls";
    static final String ZEROING = "zeroing";
    static final String GAS_SHORTAGE = "gas_shortage";
    static final String POWER_RESET = "power_reset";

    static final String TOTAL = "total";
    static final String TOTAL_GAP = "total_gap";
    static final String DOSE_STATE = "dose_state";
    static final String DOSE_VOLUME = "dose_volume";
    static final String DOSE_DELIVERED = "dose_delivered";
    static final String VOLUME = "volume";
    static final String DOSE = "dose";
    static final String RESET_TOTAL = "reset_total";
    static final String RAMP = "ramp";
    static final String ZERO = "zero";
    static final String SET_ADDRESS = "set_address";
    static final String SET_BAUD = "set_baud";

    /** The top of the measuring range. The vendor states no limit for the setpoint. */
    private static final double HIGHEST_PERCENT = 130;

    private static final double DEFAULT_LIMIT = 100;

    private static final Point SETPOINT_POINT = Point.number(
                    SETPOINT,
                    "%",
                    "Setpoint; up to 100 unless `limits` raises it. Writing it selects the digital input")
            .range(0, HIGHEST_PERCENT)
            .canBeSet();

    private static final Point RAMP_TARGET =
            Point.number("to", "%", "Setpoint to reach").range(0, HIGHEST_PERCENT);

    private static final Point DOSE_SETPOINT =
            Point.number(SETPOINT, "%", "Flow while it runs").range(0, HIGHEST_PERCENT);
    private static final List<Action> ACTIONS = List.of(
            Action.of(RAMP, Action.Effect.WRITES, "Move the setpoint steadily; the result comes on arrival")
                    .requires(RAMP_TARGET)
                    .requires(Point.number("rate", "%/s", "Speed").range(0.001, 100)),
            Action.of(ZERO, Action.Effect.WRITES, "Set the sensor's zero, with the gate closed")
                    .takes(Point.flag("force", "Skip the waits, but never the closed gate"))
                    .needsConfirmation(),
            Action.of(SET_ADDRESS, Action.Effect.COMMISSIONS, "Change its address")
                    .requires(Point.integer("address", "", "New address").range(1, Rrg12.MAX_ADDRESS)),
            Action.of(SET_BAUD, Action.Effect.COMMISSIONS, "Change its speed")
                    .requires(Point.choice(
                            "baud", Rrg12.BAUDS.stream().map(String::valueOf).toList(), "New speed")));

    private Points() {}

    /** @param dosing whether the points that follow a dose are shown */
    static Description describe(Options options, boolean dosing) {
        FullScale scale = options.scale();
        List<Point> points = new ArrayList<>();
        points.add(Point.number(FLOW, "%", "Measured flow, or pressure, as a share of full scale"));
        points.add(SETPOINT_POINT);
        if (scale != null) {
            points.add(Point.number(FLOW_RATE, scale.unit(), "`flow` in the unit of `full_scale`"));
            points.add(setpointRate(scale, 0, HIGHEST_PERCENT));
        }
        points.add(
                Point.choice(GATE, Gate.keywords(), "Position in force, external control included; `open` is full flow")
                        .stopsAt(Gate.CLOSED.keyword())
                        .canBeSet());
        points.add(Point.choice(EXTERNAL_GATE, List.of("none", "open", "closed"), "Override from the connector"));
        for (FlagBit flag : FlagBit.values()) {
            points.add(flag.point());
        }
        points.add(Point.flag(ZEROING, "Zeroing is in progress"));
        points.add(Point.flag(GAS_SHORTAGE, "Too little gas for more than 20 s"));
        points.add(Point.flag(POWER_RESET, "It fell back to its power-up defaults; cleared by the next write"));
        List<Action> actions = new ArrayList<>(ACTIONS);
        options.flowUnit().map(FlowUnit::amount).ifPresent(amount -> {
            actions.add(
                    1,
                    Action.of(
                                    DOSE,
                                    Action.Effect.WRITES,
                                    "Let a volume through, from a closed gate; the result comes when it has passed")
                            .requires(Point.number(VOLUME, amount, "Volume to deliver")
                                    .range(0, Double.POSITIVE_INFINITY))
                            .requires(DOSE_SETPOINT)
                            .needsConfirmation());
            if (options.totalize()) {
                actions.add(
                        2,
                        Action.of(RESET_TOTAL, Action.Effect.WRITES, "Set `total` and `total_gap` to zero")
                                .needsConfirmation());
                points.add(Point.number(TOTAL, amount, "What has flowed since the last reset")
                        .counting(Double.POSITIVE_INFINITY));
                points.add(
                        Point.number(TOTAL_GAP, "s", "Time since the last reset in which the flow was not measured"));
            }
            if (dosing) {
                List<String> states = Stream.of(DoseProgress.State.values())
                        .map(DoseProgress.State::keyword)
                        .toList();
                points.add(Point.choice(DOSE_STATE, states, "How the latest dose stands"));
                points.add(Point.number(DOSE_VOLUME, amount, "What the latest dose was to deliver"));
                points.add(Point.number(DOSE_DELIVERED, amount, "What it has delivered"));
            }
        });
        Map<String, Value> identity = new HashMap<>();
        options.gasFactor().ifPresent(factor -> identity.put("gas_factor", Value.of(factor)));
        return new Description(identity, points, actions);
    }

    /** The setpoint can be reached in four ways, and a limit on either point holds for all of them. */
    static Map<String, Point> limitSetpoints(Map<String, Point> limited, @Nullable FullScale scale) {
        double min = 0;
        double max = Double.POSITIVE_INFINITY;
        Point percent = limited.get(SETPOINT);
        if (percent != null) {
            min = Math.max(min, percent.min());
            max = percent.max();
        }
        Point rate = limited.get(SETPOINT_RATE);
        if (rate != null && scale != null) {
            min = Math.max(min, scale.toPercent(rate.min()));
            max = Math.min(max, scale.toPercent(rate.max()));
        }
        max = Double.isFinite(max) ? max : DEFAULT_LIMIT;
        if (min > max) {
            throw new Rejection(Reason.OUT_OF_RANGE, "these limits leave no setpoint; give a max above the min");
        }
        Map<String, Point> all = new HashMap<>(limited);
        all.put(SETPOINT, SETPOINT_POINT.range(min, max));
        all.put(RAMP + "." + RAMP_TARGET.name(), RAMP_TARGET.range(min, max));
        all.put(DOSE + "." + SETPOINT, DOSE_SETPOINT.range(min, max));
        if (scale != null) {
            all.put(SETPOINT_RATE, setpointRate(scale, min, max));
        }
        return all;
    }

    private static Point setpointRate(FullScale scale, double minPercent, double maxPercent) {
        return Point.number(SETPOINT_RATE, scale.unit(), "`setpoint` in the unit of `full_scale`")
                .range(scale.fromPercent(minPercent), scale.fromPercent(maxPercent))
                .canBeSet();
    }
}
