package dev.meterwire.device.vkg2;

import dev.meterwire.device.Channel;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.device.Reads;
import dev.meterwire.event.Description;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.FaultLog;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One VKG-2: what it has said about itself, and the reading of its arrays in that light. */
final class Vkg2Client {
    private static final Logger LOG = LoggerFactory.getLogger(Vkg2Client.class);

    private final Requests requests;
    private @Nullable InstrumentInfo info;
    private @Nullable FaultLog faults;
    private Description description = Points.UNIDENTIFIED;

    Vkg2Client(int address) {
        requests = Requests.to(address);
    }

    Requests requests() {
        return requests;
    }

    Description description() {
        return description;
    }

    /** @throws Rejection if it has never answered */
    InstrumentInfo info() {
        if (info == null) {
            throw new Rejection(Reason.OFFLINE, "the instrument has not answered yet");
        }
        return info;
    }

    Configuration configuration() {
        return info().configuration();
    }

    /** Names it in the log. */
    String name() {
        return "VKG-2 at address " + requests.unit().address();
    }

    FaultLog faults(Channel channel) {
        if (faults == null) {
            faults = new FaultLog(LOG, name(), channel.clock()::nanos);
        }
        return faults;
    }

    Future<InstrumentInfo> identify(Channel channel) {
        return channel.ask(requests.firmware())
                .compose(firmware -> channel.ask(requests.details())
                        .compose(details -> channel.ask(requests.configuration())
                                .map(data -> identified(new InstrumentInfo(
                                        Firmware.of(firmware), Identity.of(details), Configuration.of(data))))));
    }

    /** It has turned out to have no settings, whatever its firmware's version suggests. */
    void dropSettings() {
        adopt(info().withoutSettings());
    }

    Future<InstrumentInfo> rereadConfiguration(Channel channel) {
        return channel.ask(requests.configuration()).map(data -> adopt(info().with(Configuration.of(data))));
    }

    Future<InstrumentInfo> rereadIdentity(Channel channel) {
        return channel.ask(requests.details()).map(data -> adopt(info().with(Identity.of(data))));
    }

    /** A whole reading. A pipe that has just been taken out of use costs no miss. */
    Future<Map<String, Value>> reading(Channel channel) {
        return readCurrent(channel)
                .recover(failure -> ExchangeException.isRefusal(failure, Requests.PIPE_NOT_IN_USE)
                        ? rereadConfiguration(channel).compose(fresh -> readCurrent(channel))
                        : Future.failedFuture(failure));
    }

    PartialRead pipes(Source source, List<Pipe> run) {
        Configuration configuration = configuration();
        return new PartialRead(
                requests.pipes(source, run),
                data -> PipeValues.decode(source, run, configuration, data),
                () -> run.stream().flatMap(pipe -> PipeValues.points(source, pipe.number()).stream()));
    }

    PartialRead sensors(Source source) {
        List<Sensor> sensors = configuration().sensors();
        return new PartialRead(
                requests.sensors(source),
                data -> Sensor.decode(sensors, data),
                () -> sensors.stream().map(sensor -> Sensor.point(sensor.number())));
    }

    /** Those of the given pipes, and of the sensors in use. */
    List<PartialRead> alarms(Source source, List<Pipe> pipes) {
        Firmware firmware = info().firmware();
        List<Sensor> sensors = configuration().sensors();
        List<PartialRead> parts = new ArrayList<>();
        for (List<Pipe> run : Pipe.runs(pipes)) {
            parts.add(new PartialRead(
                    requests.pipeAlarms(source, run),
                    data -> Alarms.decodePipes(run, firmware, data),
                    () -> run.stream()
                            .flatMap(pipe -> Alarms.ofPipe(pipe.number(), firmware.alarmsPerPipe()).stream())));
        }
        if (!sensors.isEmpty()) {
            parts.add(new PartialRead(
                    requests.sensorAlarms(source),
                    data -> Alarms.decodeSensors(sensors, data),
                    () -> sensors.stream().flatMap(sensor -> Alarms.ofSensor(sensor.number()).stream())));
        }
        return parts;
    }

    private Future<Map<String, Value>> readCurrent(Channel channel) {
        List<PartialRead> parts = new ArrayList<>();
        for (List<Pipe> run : Pipe.runs(configuration().pipes())) {
            parts.add(pipes(Source.CURRENT, run));
            parts.add(pipes(Source.CURRENT_TOTALS, run));
        }
        // With nothing at all in use, a poll must still show that the instrument is there.
        if (parts.isEmpty() || !configuration().sensors().isEmpty()) {
            parts.add(sensors(Source.CURRENT));
        }
        return Reads.each(parts, part -> part.read(channel)).map(values -> {
            Reads.faults(Points.GAS, Quality.NOT_MEASURING).forEach(values::putIfAbsent);
            return values;
        });
    }

    /** What is known of the same instrument's settings still holds when it comes back. */
    private InstrumentInfo identified(InstrumentInfo told) {
        return adopt(told.withoutSettings().equals(info) ? told.withoutSettings() : told);
    }

    private InstrumentInfo adopt(InstrumentInfo told) {
        if (!told.equals(info)) {
            info = told;
            description = Points.describe(told);
        }
        return told;
    }
}
