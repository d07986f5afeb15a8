package dev.meterwire.device.vkg2;

import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * How the instrument is set up at its panel.
 *
 * @param pipes those in use
 * @param sensors those in use
 * @param alarmModes the unexplained codes for what it does in each of {@link #ALARM_MODES}
 * @param reportHour the hour that addresses a daily record
 */
record Configuration(List<Pipe> pipes, List<Sensor> sensors, List<Integer> alarmModes, int reportHour) {
    static final int LENGTH = 32;
    static final int BYTES_PER_PIPE = 6;
    static final int SENSORS_AT = 18;
    static final int REPORT_HOUR_AT = 31;

    private static final int ALARM_MODES_AT = 27;
    private static final List<String> ALARM_MODES = List.of("flow", "temperature", "pressure", "power");

    static Configuration of(byte[] data) {
        List<Integer> codes =
                IntStream.range(0, LENGTH).mapToObj(at -> data[at] & 0xFF).toList();
        List<Pipe> pipes = IntStream.rangeClosed(1, Pipe.COUNT)
                .mapToObj(number -> pipe(number, codes.subList(BYTES_PER_PIPE * (number - 1), LENGTH)))
                .filter(Pipe::isInUse)
                .toList();
        List<Sensor> sensors = IntStream.rangeClosed(1, Sensor.COUNT)
                .mapToObj(number -> new Sensor(number, Pressure.of(codes.get(SENSORS_AT + number - 1))))
                .filter(sensor -> sensor.pressure() != Pressure.NOT_MEASURED)
                .toList();
        return new Configuration(
                pipes, sensors, List.copyOf(codes.subList(ALARM_MODES_AT, REPORT_HOUR_AT)), codes.get(REPORT_HOUR_AT));
    }

    private static Pipe pipe(int number, List<Integer> codes) {
        return new Pipe(number, codes.get(1), Pressure.of(codes.get(2)), codes.get(3), codes.get(4));
    }

    /** Without a barometer it uses the constant in its gas settings. */
    Quality barometricQuality() {
        return sensors.stream()
                .filter(sensor -> sensor.number() == Sensor.BAROMETER)
                .map(sensor -> sensor.pressure().quality)
                .findFirst()
                .orElse(Quality.SUBSTITUTED);
    }

    void describe(Map<String, Value> identity) {
        identity.put(
                "pipes",
                Value.of(pipes.stream()
                        .map(pipe -> String.valueOf(pipe.number()))
                        .collect(Collectors.joining(","))));
        identity.put("report_hour", Value.of(reportHour));
        pipes.forEach(pipe -> pipe.describe(identity));
        sensors.forEach(sensor -> identity.put(
                "sensor" + sensor.number() + "_source",
                Value.of(sensor.pressure().keyword())));
        for (int at = 0; at < ALARM_MODES.size(); at++) {
            identity.put(
                    ALARM_MODES.get(at) + "_alarm_mode",
                    Value.of(alarmModes.get(at).doubleValue()));
        }
    }
}
