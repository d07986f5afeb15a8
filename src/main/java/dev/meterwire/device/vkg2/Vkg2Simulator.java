package dev.meterwire.device.vkg2;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.meterwire.device.ModbusSimulator;
import dev.meterwire.protocol.Bytes;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.InstantSource;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A VKG-2 with a full archive. It starts with firmware 4.05, pipes 1 and 2, a barometer, 10 as its report hour, and a
 * password of twelve zeros.
 */
public final class Vkg2Simulator extends ModbusSimulator {
    private static final int ORIFICE = 1;
    private static final int ABSOLUTE = 1;
    private static final int PT100 = 3;

    private final int address;
    private final SimulatedArchive archive;
    private final SimulatedSettings settings = new SimulatedSettings();
    private final byte[] configuration = new byte[Configuration.LENGTH];
    private byte[] firmware = {0, 0x45};
    private long organisation = 7_701_000_000_001L;
    private @Nullable LocalDateTime sought;
    private @Nullable Source soughtIn;

    /** @param zone the one that its clock is set to */
    public Vkg2Simulator(int address, InstantSource time, ZoneId zone) {
        this.address = address;
        this.archive = new SimulatedArchive(time, zone);
        pipes(1, 2);
        sensors(Sensor.BAROMETER);
        reportHour(10);
    }

    /** As the instrument gives it: 0x02 is version 2, and 0x45 is 4.05. */
    public synchronized void firmware(int code) {
        firmware = Bytes.words(code);
    }

    /** Puts these pipes in use, each with an orifice, an absolute pressure sensor and a thermometer, and no others. */
    public synchronized void pipes(int... inUse) {
        for (int pipe = 1; pipe <= Pipe.COUNT; pipe++) {
            measure(pipe, Pipe.NONE, 0, Pipe.NONE);
        }
        for (int pipe : inUse) {
            measure(pipe, ORIFICE, ABSOLUTE, PT100);
        }
    }

    /** Sets how a pipe is measured, in the codes of the instrument's configuration. */
    public synchronized void measure(int pipe, int flowMeter, int pressure, int thermometer) {
        byte[] codes = {(byte) flowMeter, (byte) pressure, (byte) thermometer, Pipe.NO_DROP_SENSOR};
        System.arraycopy(codes, 0, configuration, Configuration.BYTES_PER_PIPE * (pipe - 1) + 1, codes.length);
    }

    /** Puts these extra sensors in use, and no others. */
    public synchronized void sensors(int... inUse) {
        Arrays.fill(configuration, Configuration.SENSORS_AT, Configuration.SENSORS_AT + Sensor.COUNT, (byte) 0);
        for (int sensor : inUse) {
            configuration[Configuration.SENSORS_AT + sensor - 1] = ABSOLUTE;
        }
    }

    public synchronized void reportHour(int hour) {
        configuration[Configuration.REPORT_HOUR_AT] = (byte) hour;
    }

    public synchronized void password(String digits) {
        settings.password(digits);
    }

    /** Sets the 13-digit code by which it is told from another instrument. */
    public synchronized void organisation(long code) {
        organisation = code;
    }

    public synchronized LocalDateTime clock() {
        return archive.clock();
    }

    /** Sets its clock forward, or back by a negative step. */
    public synchronized void moveClock(Duration step) {
        archive.moveClock(step);
    }

    /** Clears a pipe's archive as of that date. */
    public synchronized void reset(int pipe, LocalDateTime date) {
        archive.reset(pipe, date);
    }

    /** Leaves a hole in the archive, as an hour without power would. */
    public synchronized void dropRecord(LocalDateTime date) {
        archive.drop(date);
    }

    @Override
    protected boolean hears(int asked) {
        return asked == 0 || asked == address;
    }

    /** With the spare byte that this instrument adds. */
    @Override
    protected byte[] exception(int code) {
        return new byte[] {(byte) code, 0};
    }

    @Override
    protected Optional<byte[]> serve(int function, byte[] data) {
        if (function == Requests.WRITE) {
            return Optional.of(write(data[0], data));
        }
        Source source = Stream.of(Source.values())
                .filter(it -> it.function == function && it.bits == (data[0] & 0xFF) >> 6)
                .findFirst()
                .orElseThrow(() -> new Refused(Requests.NOT_SUPPORTED));
        return Optional.of(Bytes.counted(array(source, data[0] & 0x3F, data[1] & 0xFF, Bytes.word(data, 1))));
    }

    private byte[] write(int array, byte[] request) {
        byte[] bytes = Arrays.copyOfRange(request, 5, request.length);
        if (array == Requests.DATE && bytes.length == 8) {
            sought = Dates.decode(bytes, 0).orElse(null);
            soughtIn = null;
            return Bytes.words(0, 4);
        }
        supportedSettings().write(array, bytes);
        return Arrays.copyOf(request, 4);
    }

    private byte[] array(Source source, int array, int first, int count) {
        return switch (array) {
            case Requests.PIPES ->
                pipeValues(source, asked(source, first / Requests.PIPE_STRIDE, count / (2 * Requests.PIPE_STRIDE)));
            case Requests.PIPE_ALARMS -> {
                int pipes = asked(source, first / Requests.ALARM_STRIDE, count / Requests.ALARM_STRIDE)
                        .size();
                yield new byte[2 * pipes * Firmware.of(firmware).alarmsPerPipe()];
            }
            case Requests.SENSORS, Requests.SENSOR_ALARMS -> sensorValues(source, array == Requests.SENSORS);
            case Requests.CONFIGURATION -> configuration;
            case Requests.DATE -> Dates.encode(archive.clock());
            case Requests.FIRMWARE -> firmware;
            case Requests.DETAILS ->
                Bytes.join(
                        String.format(Locale.ROOT, "%013d", organisation).getBytes(US_ASCII),
                        new byte[] {1, (byte) address, 1, 2});
            case Requests.INTERVAL -> archive.interval();
            default -> supportedSettings().read(array);
        };
    }

    private List<Integer> asked(Source source, int first, int count) {
        List<Integer> pipes = IntStream.range(first, first + count).boxed().toList();
        List<Integer> inUse = Configuration.of(configuration).pipes().stream()
                .map(Pipe::number)
                .toList();
        if (pipes.isEmpty() || !inUse.containsAll(pipes)) {
            throw new Refused(Requests.PIPE_NOT_IN_USE);
        }
        double hour = hourOf(source);
        if (source.isArchive() && pipes.stream().anyMatch(pipe -> archive.wasResetAfter(pipe, hour))) {
            throw new Refused(Requests.NO_DATA);
        }
        return pipes;
    }

    private byte[] pipeValues(Source source, List<Integer> pipes) {
        byte[] gas = source.isArchive() ? SimulatedSettings.FIRST_GAS : settings.read(Requests.GAS);
        byte[] bytes = Arrays.copyOf(gas, PipeValues.replyLength(source, pipes.size()));
        ByteBuffer reply = ByteBuffer.wrap(bytes).position(PipeValues.replyLength(source, 0));
        pipes.forEach(pipe -> SimulatedGas.put(reply, source, pipe, hourOf(source), ByteBuffer.wrap(gas)));
        return bytes;
    }

    private byte[] sensorValues(Source source, boolean pressures) {
        double hour = hourOf(source);
        ByteBuffer reply = ByteBuffer.allocate(4 * Sensor.COUNT);
        for (int sensor = 1; pressures && sensor <= Sensor.COUNT; sensor++) {
            reply.putFloat(
                    sensor == Sensor.BAROMETER
                            ? SimulatedGas.BAROMETRIC
                            : Math.round(50 * sensor + 4 * Math.sin(hour)) / 1000f);
        }
        return reply.array();
    }

    /** The real hour that the source speaks of. A date holds for one kind of archive only. */
    private double hourOf(Source source) {
        if (!source.isArchive()) {
            return archive.now();
        }
        if (sought == null || (soughtIn != null && soughtIn != source)) {
            throw new Refused(Requests.NO_SUCH_RECORD);
        }
        soughtIn = source;
        boolean daily = source == Source.DAILY_ARCHIVE;
        if (daily && sought.getHour() != configuration[Configuration.REPORT_HOUR_AT]) {
            throw new Refused(Requests.NO_DATA);
        }
        return archive.find(sought, daily ? 24 : 1).orElseThrow(() -> new Refused(Requests.NO_DATA));
    }

    private SimulatedSettings supportedSettings() {
        if (!Firmware.of(firmware).hasSettings()) {
            throw new Refused(Requests.NOT_SUPPORTED);
        }
        return settings;
    }
}
