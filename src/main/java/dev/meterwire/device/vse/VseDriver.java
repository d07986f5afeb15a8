package dev.meterwire.device.vse;

import static java.util.Objects.requireNonNull;

import dev.meterwire.device.Channel;
import dev.meterwire.device.Commissioning;
import dev.meterwire.device.Driver;
import dev.meterwire.device.Task;
import dev.meterwire.device.Writes;
import dev.meterwire.event.Action;
import dev.meterwire.event.Description;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Request;
import dev.meterwire.protocol.VseRequest;
import io.vertx.core.Future;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Drives one VSE. */
final class VseDriver implements Driver {
    /** Counts in a cubic metre, by nominal diameter in millimetres. */
    static final Map<Integer, Integer> DIVISORS =
            Map.of(15, 100, 25, 100, 32, 100, 40, 10, 50, 10, 80, 10, 100, 10, 150, 10, 200, 1, 300, 1);

    private static final String DISCOVER = "discover";
    private static final String SET_SERIAL_NUMBER = "set_serial_number";
    private static final String SERIAL_NUMBER = "serial_number";

    /** The volume is a count of 32 bits. */
    private static final double COUNTS = 0x1p32;

    /** The floats of the parameters, in their order on the wire. */
    private static final List<String> PARAMETERS = List.of(
            "diameter",
            "pulse_weight",
            "k0",
            "k1",
            "k2",
            "k3",
            "k4",
            "fl0",
            "fl1",
            "fl2",
            "fl3",
            "fl4",
            "main_calibration");

    private static final Logger LOG = LoggerFactory.getLogger(VseDriver.class);

    private final int serial;
    private final @Nullable Integer configuredDiameter;
    private final Request readVolume;
    private Description description;
    private @Nullable Integer divisor;

    VseDriver(int serial, @Nullable Integer configuredDiameter) {
        this.serial = serial;
        this.configuredDiameter = configuredDiameter;
        this.divisor = configuredDiameter == null ? null : DIVISORS.get(configuredDiameter);
        this.description = catalogue(divisor);
        this.readVolume = VseRequest.volume(serial);
    }

    /** @param divisor counts in a cubic metre, if the configuration tells; only then is the rollover known beforehand */
    static Description catalogue(@Nullable Integer divisor) {
        return new Description(
                Map.of(),
                List.of(
                        Point.number("flow", "m³/h", "Flow now"),
                        Point.number("volume", "m³", "Total volume of water")
                                .counting(divisor == null ? Double.POSITIVE_INFINITY : COUNTS / divisor),
                        Point.number("run_time", "h", "Time in service; the short reply has none")),
                List.of(
                        Action.of(
                                DISCOVER, Action.Effect.READS, "Ask the only meter on the line for its serial number"),
                        Action.of(
                                        SET_SERIAL_NUMBER,
                                        Action.Effect.COMMISSIONS,
                                        "Change its serial number, which is its address")
                                .requires(Point.integer(SERIAL_NUMBER, "", "New serial number")
                                        .range(1, Vse.MAX_SERIAL))));
    }

    @Override
    public Description describe() {
        return description;
    }

    @Override
    public Future<Void> identify(Channel channel) {
        Future<Void> read = channel.ask(VseRequest.parameters(serial)).map(data -> {
            learn(littleEndian(data));
            return null;
        });
        if (configuredDiameter == null) {
            return read;
        }
        // With the diameter given, a meter that does not tell its parameters can still be read.
        return read.recover(
                failure -> Writes.isUnanswered(failure) ? Future.succeededFuture() : Future.failedFuture(failure));
    }

    @Override
    public Future<Map<String, Value>> poll(Channel channel) {
        return channel.ask(readVolume).map(data -> {
            ByteBuffer reply = littleEndian(data);
            Map<String, Value> values = new LinkedHashMap<>();
            values.put("flow", Value.ofFloat(reply.getFloat()));
            int count = reply.getInt();
            values.put("volume", divisor == null ? Value.fault(Quality.INVALID) : Value.of((double) count / divisor));
            values.put(
                    "run_time",
                    reply.hasRemaining() ? Value.ofFloat(reply.getFloat()) : Value.fault(Quality.NOT_MEASURING));
            return values;
        });
    }

    @Override
    public Task run(String action, Map<String, Value> arguments) {
        if (action.equals(DISCOVER)) {
            return Task.of(channel -> channel.ask(VseRequest.discover()).map(data -> {
                int found = discovered(data);
                return Outcome.applied("the meter's serial number is " + found, Map.of(SERIAL_NUMBER, Value.of(found)));
            }));
        }
        int next = (int) requireNonNull(arguments.get(SERIAL_NUMBER)).number().orElseThrow();
        return Task.of(channel ->
                Commissioning.readdress(channel, next, VseRequest.renumber(serial, next), VseRequest.volume(next)));
    }

    /** The serial number in a reply to discovery. */
    static int discovered(byte[] data) {
        return Short.toUnsignedInt(littleEndian(data).getShort());
    }

    private void learn(ByteBuffer parameters) {
        Map<String, Value> identity = new LinkedHashMap<>();
        identity.put(SERIAL_NUMBER, Value.of(Short.toUnsignedInt(parameters.getShort())));
        float diameter = parameters.getFloat(parameters.position());
        PARAMETERS.forEach(name -> identity.put(name, Value.ofFloat(parameters.getFloat())));
        if (identity.equals(description.identity())) {
            return;
        }
        description = description.withIdentity(identity);
        if (configuredDiameter == null) {
            divisor = diameter == Math.rint(diameter) ? DIVISORS.get((int) diameter) : null;
            if (divisor == null) {
                LOG.warn(
                        "VSE {} gives its diameter as {} mm, for which the volume's unit is not known. "
                                + "Its volume is null until the device's 'diameter' option names a size with the same unit",
                        serial,
                        diameter);
            }
        }
    }

    private static ByteBuffer littleEndian(byte[] data) {
        return ByteBuffer.wrap(data).order(ByteOrder.LITTLE_ENDIAN);
    }
}
