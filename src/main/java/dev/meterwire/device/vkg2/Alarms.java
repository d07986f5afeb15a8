package dev.meterwire.device.vkg2;

import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Bytes;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** For how many minutes each abnormal condition has lasted. */
final class Alarms {
    private record Alarm(String name, String description) {}

    private static final Alarm PRESSURE_HIGH = new Alarm("pressure_high", "Pressure above its limit");
    private static final Alarm PRESSURE_LOW = new Alarm("pressure_low", "Pressure below its limit");

    /** In their order on the wire. */
    private static final List<Alarm> OF_A_PIPE = List.of(
            new Alarm("temperature_high", "Temperature above its limit"),
            new Alarm("temperature_low", "Temperature below its limit"),
            PRESSURE_HIGH,
            PRESSURE_LOW,
            new Alarm("flow_high", "Flow above its limit"),
            new Alarm("flow_low", "Flow below its limit"),
            new Alarm("flow_cut_off", "Flow below the cut-off"),
            new Alarm("gas_state_invalid", "The gas in a state that is not allowed"),
            new Alarm("zeroing", "An input's zero being set"),
            new Alarm("not_counting", "Volume not counted"),
            new Alarm("no_power", "Without power"),
            new Alarm("no_current", "No current at an input; from firmware 4.04"));

    static final int MOST_PER_PIPE = OF_A_PIPE.size();

    private static final List<List<Point>> PIPES = declare("pipe", Pipe.COUNT, OF_A_PIPE);
    private static final List<List<Point>> SENSORS =
            declare("sensor", Sensor.COUNT, List.of(PRESSURE_HIGH, PRESSURE_LOW));

    private Alarms() {}

    static List<Point> ofPipe(int pipe, int count) {
        return PIPES.get(pipe - 1).subList(0, count);
    }

    static List<Point> ofSensor(int sensor) {
        return SENSORS.get(sensor - 1);
    }

    /** The reply's length, and not the firmware's version, says where each pipe starts. */
    static Map<String, Value> decodePipes(List<Pipe> run, Firmware firmware, byte[] data) {
        int sentPerPipe = data.length / 2 / run.size();
        Map<String, Value> values = new LinkedHashMap<>();
        for (int index = 0; index < run.size(); index++) {
            List<Point> points = ofPipe(run.get(index).number(), firmware.alarmsPerPipe());
            for (int at = 0; at < points.size(); at++) {
                Value minutes = at < sentPerPipe
                        ? Value.of(Bytes.word(data, index * sentPerPipe + at))
                        : Value.fault(Quality.NOT_MEASURING);
                values.put(points.get(at).name(), minutes);
            }
        }
        return values;
    }

    static Map<String, Value> decodeSensors(List<Sensor> sensors, byte[] data) {
        Map<String, Value> values = new LinkedHashMap<>();
        for (Sensor sensor : sensors) {
            int at = 2 * (sensor.number() - 1);
            for (Point point : ofSensor(sensor.number())) {
                values.put(point.name(), Value.of(Bytes.word(data, at++)));
            }
        }
        return values;
    }

    private static List<List<Point>> declare(String owner, int count, List<Alarm> alarms) {
        return IntStream.rangeClosed(1, count)
                .mapToObj(number -> alarms.stream()
                        .map(alarm -> Point.integer(
                                        owner + number + "_minutes_" + alarm.name(), "min", alarm.description())
                                .as(Point.Role.DIAGNOSTIC))
                        .toList())
                .toList();
    }
}
