package dev.meterwire.device.azhk3122;

import static java.util.Objects.requireNonNull;

import dev.meterwire.device.Channel;
import dev.meterwire.device.Commissioning;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.device.Task;
import dev.meterwire.device.Writes;
import dev.meterwire.event.Action;
import dev.meterwire.event.Exchanged;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Point;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.protocol.ReplyShape;
import dev.meterwire.protocol.Request;
import dev.meterwire.protocol.SerialFormat;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The changes to the analyzer's port that can cut the agent off from it. */
record PortChanges(ModbusUnit unit) {
    static final int RESTART = 0x01;
    static final int LISTEN_ONLY = 0x04;
    static final int CLEAR_LOG = 0xFF00;

    private static final String SET_ADDRESS = "set_address";
    private static final String SET_BAUD = "set_baud";
    private static final String SET_PARITY = "set_parity";
    private static final String SILENCE = "listen_only";
    private static final String RESTART_PORT = "restart_port";

    static final List<Action> ACTIONS = List.of(
            Action.of(SET_ADDRESS, Action.Effect.COMMISSIONS, "Change its address")
                    .requires(Point.integer("address", "", "New address").range(1, Azhk3122.MAX_ADDRESS)),
            Action.of(SET_BAUD, Action.Effect.COMMISSIONS, "Change its speed")
                    .requires(Point.choice(
                            "baud", Azhk3122.BAUDS.stream().map(String::valueOf).toList(), "New speed")),
            Action.of(SET_PARITY, Action.Effect.COMMISSIONS, "Change its parity")
                    .requires(Point.choice("parity", SettingsTable.PARITIES, "New parity")),
            Action.of(SILENCE, Action.Effect.COMMISSIONS, "Silence it: there are no readings until `restart_port`"),
            Action.of(
                            RESTART_PORT,
                            Action.Effect.COMMISSIONS,
                            "Restart its port, which ends `listen_only` and clears the counters")
                    .takes(Point.flag("clear_log", "Clear the event log too")));

    /** The longest that it may take over a request. */
    private static final Duration TURNAROUND = Duration.ofMillis(100);

    Task plan(String action, Map<String, Value> arguments) {
        return Task.of(channel -> switch (action) {
            case SET_ADDRESS -> readdress(channel, Integer.parseInt(text(arguments, "address")));
            case SET_BAUD -> changeBaud(channel, Integer.parseInt(text(arguments, "baud")));
            case SET_PARITY -> changeParity(channel, text(arguments, "parity"));
            case SILENCE -> silence(channel);
            case RESTART_PORT -> restart(channel, Value.of(true).equals(arguments.get("clear_log")));
            default -> throw new IllegalArgumentException(action);
        });
    }

    private Future<Outcome> readdress(Channel channel, int address) {
        Request write = unit.writeRegister(SettingsTable.ADDRESS, address);
        return Commissioning.readdress(channel, address, write, probe(unit.at(address)));
    }

    private Future<Outcome> changeBaud(Channel channel, int baud) {
        SerialFormat format = new SerialFormat(
                baud, channel.format().parity(), channel.format().stopBits());
        Request write = unit.writeRegister(SettingsTable.BAUD, Azhk3122.BAUDS.indexOf(baud));
        return Commissioning.retune(channel, format, write, probe(unit));
    }

    private Future<Outcome> changeParity(Channel channel, String word) {
        SerialFormat.Parity parity = SerialFormat.Parity.valueOf(word.toUpperCase(Locale.ROOT));
        // A character is always 11 bits: a second stop bit takes the parity's place.
        SerialFormat format =
                new SerialFormat(channel.format().baud(), parity, parity == SerialFormat.Parity.NONE ? 2 : 1);
        Request write = unit.writeRegister(SettingsTable.PARITY, SettingsTable.PARITY_CODES.indexOf(word));
        return Commissioning.retune(channel, format, write, probe(unit));
    }

    /** Silence proves the change only if it answered just before. */
    private Future<Outcome> silence(Channel channel) {
        Request write = unit.write(
                PortDiagnostics.DIAGNOSTICS, Bytes.words(LISTEN_ONLY, 0), new ReplyShape.None(), "listen only");
        return Writes.insist(() -> channel.ask(probe(unit)))
                .compose(answered -> channel.ask(write))
                .compose(sent -> channel.pause(TURNAROUND))
                .compose(rested -> Writes.insist(() -> channel.ask(probe(unit))).transform(asked -> {
                    if (asked.succeeded()) {
                        return Future.succeededFuture(Outcome.failed(Reason.NOT_APPLIED, "it still answers", Map.of()));
                    }
                    return ExchangeException.is(asked.cause(), Exchanged.Ending.SILENCE)
                            ? Future.succeededFuture(Outcome.applied(
                                    "it no longer answers, and will be offline until " + RESTART_PORT, Map.of()))
                            : Future.failedFuture(asked.cause());
                }));
    }

    /** In listen-only mode it restarts without an acknowledgement. */
    private Future<Outcome> restart(Channel channel, boolean clearLog) {
        byte[] data = Bytes.words(RESTART, clearLog ? CLEAR_LOG : 0);
        return Writes.verified(
                channel,
                unit.write(PortDiagnostics.DIAGNOSTICS, data, ReplyShape.exactly(data), "restart the port"),
                () -> channel.pause(TURNAROUND).compose(rested -> channel.ask(probe(unit))),
                reply -> Outcome.applied("it answers after the restart", Map.of()));
    }

    private static Request probe(ModbusUnit unit) {
        return unit.readHolding(SettingsTable.ADDRESS, 1);
    }

    private static String text(Map<String, Value> arguments, String name) {
        return requireNonNull(arguments.get(name)).display();
    }
}
