package dev.meterwire.device;

import dev.meterwire.event.Exchanged;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Request;
import dev.meterwire.protocol.SerialFormat;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Changes a device's address or serial format. Either can cut the agent off from it, so each is verified on the new settings. */
public final class Commissioning {
    /** Time for an instrument to store a setting and restart its port. */
    private static final Duration SETTLE = Duration.ofMillis(200);

    private Commissioning() {}

    /**
     * Gives a device another address, unless something answers there already.
     *
     * @param probe a read at the new address
     */
    public static Future<Outcome> readdress(Channel channel, int address, Request write, Request probe) {
        return channel.ask(probe).transform(taken -> {
            // A garbled answer is an answer too: it is what two devices on one address give.
            if (taken.succeeded()
                    || ExchangeException.is(taken.cause(), Exchanged.Ending.REFUSED)
                    || ExchangeException.is(taken.cause(), Exchanged.Ending.GARBLED)) {
                throw new Rejection(Reason.PRECONDITION, "a device on this line already answers at " + address);
            }
            return verify(channel, write, probe, "the device's", Map.of("address", Value.of(address)));
        });
    }

    /** Gives a device another speed or parity. It answers the write on the old ones. */
    public static Future<Outcome> retune(Channel channel, SerialFormat format, Request write, Request probe) {
        if (!channel.canRetune()) {
            throw new Rejection(
                    Reason.PRECONDITION,
                    "a serial device server keeps its own settings, so the change could not be verified; "
                            + "connect the instrument to a serial port for this");
        }
        Map<String, Value> changes = new LinkedHashMap<>();
        if (format.baud() != channel.format().baud()) {
            changes.put("baud", Value.of(format.baud()));
        }
        if (format.parity() != channel.format().parity()
                || format.stopBits() != channel.format().stopBits()) {
            changes.put("parity", Value.of(format.parity().word()));
            changes.put("stop_bits", Value.of(format.stopBits()));
        }
        if (changes.isEmpty()) {
            throw new Rejection(Reason.PRECONDITION, "the line is at " + format + " already");
        }
        SerialFormat tuning = new SerialFormat(
                format.baud(),
                format.parity(),
                format.stopBits(),
                channel.format().dataBits());
        return verify(channel, write, () -> channel.retune(tuning), probe, "the line's", changes);
    }

    private static Future<Outcome> verify(
            Channel channel, Request write, Request probe, String whose, Map<String, Value> changes) {
        return verify(channel, write, () -> {}, probe, whose, changes);
    }

    private static Future<Outcome> verify(
            Channel channel, Request write, Runnable follow, Request probe, String whose, Map<String, Value> changes) {
        String lines = changes.entrySet().stream()
                .map(change -> "'" + change.getKey() + ": " + change.getValue().display() + "'")
                .collect(Collectors.joining(", "));
        Supplier<Future<byte[]>> readBack = () -> channel.pause(SETTLE).compose(settled -> {
            follow.run();
            return channel.ask(probe);
        });
        String done = "it answers on the new settings; now change " + whose + " configuration to " + lines;
        return Writes.verified(channel, write, readBack, reply -> Outcome.applied(done, changes));
    }
}
