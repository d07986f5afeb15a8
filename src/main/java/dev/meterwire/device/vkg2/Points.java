package dev.meterwire.device.vkg2;

import dev.meterwire.event.Description;
import dev.meterwire.event.Point;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What a VKG-2 has and can do, which depends on its firmware and on the pipes and sensors in use. */
final class Points {
    /** The gas settings that come with every reading. */
    static final List<Point> GAS = SettingsBlock.GAS.points().stream()
            .filter(point -> point.role() == Point.Role.READING)
            .toList();

    private static final List<Point> SETTINGS = SettingsBlock.ALL.stream()
            .flatMap(block -> block.points().stream())
            .map(Point::canBeSet)
            .toList();

    static final Description CATALOGUE = describe(
            IntStream.rangeClosed(1, Pipe.COUNT).boxed().toList(),
            IntStream.rangeClosed(1, Sensor.COUNT).boxed().toList(),
            Alarms.MOST_PER_PIPE,
            true);

    /** Until the instrument has said what is in use. */
    static final Description UNIDENTIFIED = describe(List.of(), List.of(), 0, true);

    private record Shape(List<Integer> pipes, List<Integer> sensors, int alarms, boolean hasSettings) {}

    /** Instruments that are set up alike share their points. There are only so many shapes. */
    private static final Map<Shape, Description> SHARED = new ConcurrentHashMap<>();

    private Points() {}

    static Description describe(InstrumentInfo info) {
        Shape shape = new Shape(
                info.configuration().pipes().stream().map(Pipe::number).toList(),
                info.configuration().sensors().stream().map(Sensor::number).toList(),
                info.firmware().alarmsPerPipe(),
                info.firmware().hasSettings());
        return SHARED.computeIfAbsent(shape, it -> describe(it.pipes(), it.sensors(), it.alarms(), it.hasSettings()))
                .withIdentity(info.identity());
    }

    private static Description describe(
            List<Integer> pipes, List<Integer> sensors, int alarmsPerPipe, boolean hasSettings) {
        List<Point> pressures = sensors.stream().map(Sensor::point).toList();
        List<Point> alarms = new ArrayList<>();
        pipes.forEach(pipe -> alarms.addAll(Alarms.ofPipe(pipe, alarmsPerPipe)));
        sensors.forEach(sensor -> alarms.addAll(Alarms.ofSensor(sensor)));

        List<Point> points = new ArrayList<>();
        for (int pipe : pipes) {
            points.addAll(PipeValues.points(Source.CURRENT, pipe));
            points.addAll(PipeValues.points(Source.CURRENT_TOTALS, pipe));
        }
        points.addAll(pressures);
        points.addAll(hasSettings ? SETTINGS : GAS);
        points.addAll(StatusCheck.POINTS);
        points.addAll(alarms);
        pipes.forEach(pipe -> points.addAll(PipeValues.points(Source.HOURLY_ARCHIVE, pipe)));
        Stream.concat(pressures.stream(), alarms.stream()).forEach(point -> points.add(point.as(Point.Role.ARCHIVE)));
        return new Description(
                Map.of(),
                points,
                hasSettings ? List.of(DateRange.ACTION, GasSettings.ACTION) : List.of(DateRange.ACTION));
    }
}
