package dev.meterwire.device.modbus;

import static java.util.Objects.requireNonNull;

import dev.meterwire.device.Channel;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.device.Writes;
import dev.meterwire.event.Exchanged;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.protocol.Request;
import io.vertx.core.Future;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Writes a profile's points, each once, and reads back those that can be. */
record PointWriter(ModbusUnit unit, Profile profile) {
    /**
     * Finds what it can before anything is sent.
     *
     * @throws Rejection if a value does not fit its registers, or the values cannot be written together
     */
    void check(Map<String, Value> values) {
        values.forEach((name, value) -> {
            MappedPoint point = requireNonNull(profile.points().get(name));
            MappedPoint.Exponent exponent = point.exponent();
            if (exponent == null) {
                point.encode(value, blank(point), new RegisterImage());
            } else if (values.containsKey(exponent.point().name())) {
                throw new Rejection(
                        Reason.PRECONDITION,
                        exponent.point().name() + " is the scale of " + name + "; set it in a command of its own");
            }
        });
    }

    /** In the profile's order, so that its author decides what is written first. */
    Future<Outcome> write(Channel channel, Map<String, Value> values) {
        return Writes.inOrder(profile.points().values().stream()
                .filter(point -> values.containsKey(point.name()))
                .<Supplier<Future<Outcome>>>map(
                        point -> () -> write(channel, point, requireNonNull(values.get(point.name()))))
                .toList());
    }

    private Future<Outcome> write(Channel channel, MappedPoint point, Value value) {
        // The other bits and the scale are read just before: the last poll may be long past.
        return Writes.insist(() -> read(channel, point.needsBeforeWrite())).compose(before -> {
            byte[] registers = point.encode(value, otherBits(point, before), before);
            Request request = request(point.target(), registers);
            Value sent = point.decode(registers, before);
            if (!point.readsBack()) {
                return unverified(channel, request, point.name() + " was sent as " + sent.display());
            }
            return Writes.verified(
                    channel,
                    request,
                    () -> settle(channel).compose(settled -> read(channel, point.needsAfterWrite())),
                    after -> Writes.compare(Map.of(point.name(), sent), Map.of(point.name(), point.stored(after))));
        });
    }

    /** Without an acknowledgement nobody can know, so that failure is left for the line to report as unknown. */
    private Future<Outcome> unverified(Channel channel, Request request, String sent) {
        return channel.ask(request)
                .compose(
                        reply -> settle(channel)
                                .map(Outcome.acknowledged(
                                        sent + " and acknowledged; it cannot be read back", Map.of())),
                        failure -> ExchangeException.is(failure, Exchanged.Ending.REFUSED)
                                ? Future.succeededFuture(Writes.refused(failure))
                                : Future.failedFuture(failure));
    }

    /** A neighbouring bit that has yet to clear itself is sent as 0, or its command would be given a second time. */
    private byte[] otherBits(MappedPoint point, RegisterImage before) {
        if (!point.codec().isPartial()) {
            return blank(point);
        }
        AddressRange target = point.target();
        byte[] registers = before.registers(requireNonNull(point.source()));
        for (MappedPoint other : profile.points().values()) {
            if (other.selfClearing()
                    && other.target().overlaps(target)
                    && other.codec() instanceof PointCodec.Coded coded) {
                byte[] set = coded.field().put(-1, blank(other));
                int shift = 2 * (other.target().first() - target.first());
                for (int at = Math.max(0, shift); at < Math.min(registers.length, shift + set.length); at++) {
                    registers[at] = (byte) (registers[at] & ~set[at - shift]);
                }
            }
        }
        return registers;
    }

    private Future<Void> settle(Channel channel) {
        return profile.settle().isZero() ? Future.succeededFuture() : channel.pause(profile.settle());
    }

    private Future<RegisterImage> read(Channel channel, List<AddressRange> ranges) {
        RegisterImage image = new RegisterImage();
        Future<?> chain = Future.succeededFuture();
        for (AddressRange range : ranges) {
            chain = chain.compose(earlier -> channel.ask(range.read(unit))).map(reply -> {
                image.put(range, range.asRegisters(reply));
                return image;
            });
        }
        return chain.map(image);
    }

    private Request request(AddressRange target, byte[] registers) {
        if (target.table() == Table.COIL) {
            boolean on = !Arrays.equals(registers, new byte[registers.length]);
            return profile.singleWrites()
                    ? unit.writeCoil(target.first(), on)
                    : unit.writeCoils(target.first(), 1, on ? 1 : 0);
        }
        return profile.singleWrites() && target.count() == 1
                ? unit.writeRegister(target.first(), Bytes.word(registers, 0))
                : unit.writeRegisters(target.first(), registers);
    }

    private static byte[] blank(MappedPoint point) {
        return new byte[2 * point.codec().registers()];
    }
}
