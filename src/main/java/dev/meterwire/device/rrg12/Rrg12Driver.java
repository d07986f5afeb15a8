package dev.meterwire.device.rrg12;

import static java.util.Objects.requireNonNull;

import dev.meterwire.device.Channel;
import dev.meterwire.device.Commissioning;
import dev.meterwire.device.Driver;
import dev.meterwire.device.Task;
import dev.meterwire.device.Writes;
import dev.meterwire.event.Description;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.protocol.Request;
import dev.meterwire.protocol.SerialFormat;
import io.vertx.core.Future;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/** Drives one RRG-12. */
final class Rrg12Driver implements Driver {
    private final Rrg12Client controller;
    private final Options options;
    private Description description;
    private boolean describesDoses;

    Rrg12Driver(int address, Options options) {
        this.options = options;
        controller = new Rrg12Client(address, options);
        describesDoses = controller.showsDoses();
        description = Points.describe(options, describesDoses);
    }

    @Override
    public Description describe() {
        if (controller.showsDoses() && !describesDoses) {
            describesDoses = true;
            description = Points.describe(options, true).withIdentity(description.identity());
        }
        return description;
    }

    @Override
    public boolean hasSerialNumber() {
        return true;
    }

    @Override
    public Future<Void> identify(Channel channel) {
        controller.attach(channel);
        return readSerialNumber(channel)
                .onSuccess(read -> controller.mayHaveLostPower(channel.clock().nanos()));
    }

    @Override
    public Future<Void> readSerialNumber(Channel channel) {
        return channel.ask(readIdentity(controller.unit())).map(data -> {
            Map<String, Value> identity = new LinkedHashMap<>(description.identity());
            identity.put("serial_number", Value.of(Bytes.word(data, 1)));
            if (!identity.equals(description.identity())) {
                description = description.withIdentity(identity);
            }
            return null;
        });
    }

    @Override
    public Future<Map<String, Value>> poll(Channel channel) {
        return controller.read(channel).map(controller::reading);
    }

    @Override
    public Task write(Map<String, Value> values) {
        return new WriteSequence(controller, values).task();
    }

    @Override
    public boolean canHoldTogether(Map.Entry<String, Value> one, Map.Entry<String, Value> other) {
        Map<String, Value> implied = implied(one);
        if ((implied.containsKey(Points.SETPOINT) && bypassesSetpoint(other))
                || (implied(other).containsKey(Points.SETPOINT) && bypassesSetpoint(one))) {
            return false;
        }
        return implied(other).entrySet().stream()
                .allMatch(entry ->
                        implied.getOrDefault(entry.getKey(), entry.getValue()).equals(entry.getValue()));
    }

    @Override
    public Task run(String action, Map<String, Value> arguments) {
        return switch (action) {
            case Points.RAMP -> new Ramp(controller, number(arguments, "to"), number(arguments, "rate")).task();
            case Points.DOSE ->
                new Dose(
                                controller,
                                requireNonNull(options.scale()),
                                number(arguments, Points.VOLUME),
                                number(arguments, Points.SETPOINT))
                        .task();
            case Points.RESET_TOTAL -> Task.of(controller::resetTotal);
            case Points.ZERO -> new Zeroing(controller, Value.of(true).equals(arguments.get("force"))).task();
            case Points.SET_ADDRESS -> readdress((int) number(arguments, "address"));
            case Points.SET_BAUD ->
                retune(Integer.parseInt(requireNonNull(arguments.get("baud")).display()));
            default -> throw new IllegalArgumentException(action);
        };
    }

    private static boolean bypassesSetpoint(Map.Entry<String, Value> written) {
        return written.getKey().equals(Points.CONTROLS)
                || written.equals(Map.entry(Points.GATE, Value.of(Gate.OPEN.keyword())))
                || written.equals(Map.entry(FlagBit.MODE.keyword(), FlagBit.MODE.choice(false)));
    }

    /** What the controller shows once the value is written. A setpoint, in either unit, selects the digital input. */
    private Map<String, Value> implied(Map.Entry<String, Value> written) {
        OptionalDouble percent = new WriteSequence(controller, Map.ofEntries(written)).setpoint();
        return percent.isEmpty()
                ? Map.ofEntries(written)
                : Map.of(
                        Points.SETPOINT,
                        Value.of(Registers.hundredths(percent.getAsDouble()) / 100.0),
                        Points.INPUT,
                        FlagBit.INPUT.choice(true));
    }

    private Task readdress(int address) {
        ModbusUnit unit = controller.unit();
        Request write = unit.writeRegister(Registers.ADDRESS, address);
        return Task.of(channel -> Commissioning.readdress(channel, address, write, readIdentity(unit.at(address))));
    }

    private Task retune(int baud) {
        ModbusUnit unit = controller.unit();
        int code = List.of(9600, 38400, 19200).indexOf(baud);
        return Task.of(channel -> Writes.insist(() -> controller.read(channel)).compose(registers -> {
            if (code != 2 && !registers.isSet(FlagBit.POWER_UP)) {
                throw new Rejection(
                        Reason.PRECONDITION,
                        "the next power cut would return it to 19200 baud; set power_up to restore first");
            }
            SerialFormat format = new SerialFormat(
                    baud, channel.format().parity(), channel.format().stopBits());
            return Commissioning.retune(channel, format, unit.writeRegister(Registers.BAUD, code), readIdentity(unit));
        }));
    }

    private static Request readIdentity(ModbusUnit unit) {
        return unit.readHolding(Registers.ADDRESS, 2);
    }

    private static double number(Map<String, Value> arguments, String name) {
        return requireNonNull(arguments.get(name)).number().orElseThrow();
    }
}
