package dev.meterwire.device.vkg2;

import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * How one pipe is measured, in the codes of the configuration.
 *
 * @param number 1 to 3
 * @param dropSensor the extra sensor that also takes its pressure drop, from 0; 7 for none
 */
record Pipe(int number, int flowMeter, Pressure pressure, int thermometer, int dropSensor) {
    static final int COUNT = 3;

    /** As the code of a flow meter or of a thermometer. */
    static final int NONE = 10;

    static final int NO_DROP_SENSOR = 7;

    /** The first eight are arrangements of an orifice, named after the vendor's abbreviations. */
    private static final List<String> FLOW_METERS = List.of(
            "orifice_1l",
            "orifice_1k",
            "orifice_2l",
            "orifice_2k",
            "orifice_1lp",
            "orifice_1kp",
            "orifice_3l",
            "orifice_3k",
            "current",
            "frequency",
            "none");

    private static final int ORIFICES = 8;

    private static final List<String> THERMOMETERS =
            List.of("50P", "Pt50", "100P", "Pt100", "50M", "Cu50", "100M", "Cu100", "500P", "Pt500", "none");

    /** Splits pipes into runs of neighbours: a request that spans a pipe not in use is refused. */
    static List<List<Pipe>> runs(List<Pipe> pipes) {
        List<List<Pipe>> runs = new ArrayList<>();
        int from = 0;
        for (int to = 1; to <= pipes.size(); to++) {
            if (to == pipes.size()
                    || pipes.get(to).number() != pipes.get(to - 1).number() + 1) {
                runs.add(pipes.subList(from, to));
                from = to;
            }
        }
        return runs;
    }

    boolean isInUse() {
        return flowMeter != NONE;
    }

    Quality temperatureQuality() {
        if (thermometer > NONE) {
            return Quality.INVALID;
        }
        return thermometer == NONE ? Quality.NOT_MEASURING : Quality.GOOD;
    }

    /** Only an orifice has a pressure drop. */
    Quality dropQuality() {
        return flowMeter < ORIFICES ? Quality.GOOD : Quality.NOT_MEASURING;
    }

    void describe(Map<String, Value> identity) {
        String pipe = "pipe" + number + "_";
        identity.put(pipe + "flow_meter", named(FLOW_METERS, flowMeter));
        identity.put(pipe + "pressure_source", Value.of(pressure.keyword()));
        identity.put(pipe + "thermometer", named(THERMOMETERS, thermometer));
        if (dropSensor < NO_DROP_SENSOR) {
            identity.put(pipe + "drop_sensor", Value.of(dropSensor + 1));
        }
    }

    private static Value named(List<String> names, int code) {
        return Value.of(code < names.size() ? names.get(code) : "code " + code);
    }
}
