package dev.meterwire.device.modbus;

import dev.meterwire.device.Channel;
import dev.meterwire.device.Driver;
import dev.meterwire.device.Reads;
import dev.meterwire.device.Task;
import dev.meterwire.device.Writes;
import dev.meterwire.event.Description;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.protocol.Request;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Drives one instrument by its profile. */
final class GenericDriver implements Driver {
    private record Read(ReadBlock span, Request request) {}

    private final ModbusUnit unit;
    private final RegisterMap map;
    private final List<Read> reads;

    GenericDriver(ModbusUnit unit, RegisterMap map) {
        this.unit = unit;
        this.map = map;
        this.reads = map.spans().stream()
                .map(span -> new Read(span, span.request(unit)))
                .toList();
    }

    @Override
    public Description describe() {
        return map.description();
    }

    @Override
    public Future<Void> identify(Channel channel) {
        // The profile is all that is known of it.
        return Future.succeededFuture();
    }

    @Override
    public Future<Map<String, Value>> poll(Channel channel) {
        return Reads.each(reads, read -> channel.ask(read.request()).map(read.span()::decode));
    }

    /** In the profile's order, so that its author decides what is written first. */
    @Override
    public Task write(Map<String, Value> values) {
        Map<MappedPoint, Long> codes = new LinkedHashMap<>();
        map.points().forEach((name, point) -> {
            Value value = values.get(name);
            if (value != null) {
                codes.put(point, point.encode(value));
            }
        });
        return Task.setting(values.keySet(), channel -> {
            List<Supplier<Future<Outcome>>> steps = new ArrayList<>();
            codes.forEach((point, code) -> steps.add(() -> write(channel, point, code)));
            // The read-backs have decided the outcome; the poll only brings the state up to date.
            return Writes.inOrder(steps)
                    .compose(outcome -> poll(channel)
                            .onSuccess(channel::publish)
                            .transform(polled -> Future.succeededFuture(outcome)));
        });
    }

    private Future<Outcome> write(Channel channel, MappedPoint point, long code) {
        ReadBlock own = ReadBlock.of(List.of(point));
        Supplier<Future<byte[]>> read = () -> channel.ask(own.request(unit));
        // The other bits are read just before: the last poll may be long past.
        Future<byte[]> before =
                point.slice().isPartial() ? Writes.insist(read) : Future.succeededFuture(new byte[2 * own.count()]);
        Map<String, Value> wanted = Map.of(point.name(), point.meaning().decode(code));
        return before.compose(registers -> Writes.verified(
                channel, request(point, code, registers), read, data -> Writes.compare(wanted, own.decode(data))));
    }

    private Request request(MappedPoint point, long code, byte[] before) {
        if (point.table() == Table.COIL) {
            return map.singleWrites()
                    ? unit.writeCoil(point.address(), code != 0)
                    : unit.writeCoils(point.address(), 1, (int) code);
        }
        byte[] registers = point.slice().put(code, before);
        return map.singleWrites() && registers.length == 2
                ? unit.writeRegister(point.address(), Bytes.word(registers, 0))
                : unit.writeRegisters(point.address(), registers);
    }
}
