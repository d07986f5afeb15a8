package dev.meterwire.device.azhk3122;

import static java.util.Objects.requireNonNull;

import dev.meterwire.device.Channel;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.device.Reads;
import dev.meterwire.device.Task;
import dev.meterwire.device.Writes;
import dev.meterwire.event.Action;
import dev.meterwire.event.Keyword;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Point;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.Framing;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.protocol.ReplyShape;
import dev.meterwire.protocol.Request;
import io.vertx.core.Future;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What the analyzer can tell about its serial port: functions 08, 0Bh and 0Ch. */
record PortDiagnostics(ModbusUnit unit) {
    static final int DIAGNOSTICS = 0x08;
    static final int EVENT_COUNTER = 0x0B;
    static final int EVENT_LOG = 0x0C;

    static final int ECHO = 0x00;
    static final int REGISTER = 0x02;
    static final int DELIMITER = 0x03;
    static final int CLEAR = 0x0A;

    enum Counter implements Keyword {
        BUS_MESSAGES(0x0B),
        CRC_ERRORS(0x0C),
        EXCEPTIONS(0x0D),
        DEVICE_MESSAGES(0x0E),
        UNANSWERED(0x0F),
        NAK_REPLIES(0x10),
        BUSY_REPLIES(0x11),
        BAD_CHARACTERS(0x12);

        final int subfunction;

        Counter(int subfunction) {
            this.subfunction = subfunction;
        }
    }

    private static final String READ_COUNTERS = "read_counters";
    private static final String READ_EVENT_LOG = "read_event_log";
    private static final String TEST_ECHO = "echo";
    private static final String READ_REGISTER = "read_diagnostic_register";
    private static final String CLEAR_COUNTERS = "clear_counters";
    private static final String SET_DELIMITER = "set_ascii_delimiter";
    private static final String CHARACTER = "character";

    static final List<Action> ACTIONS = List.of(
            Action.of(READ_COUNTERS, Action.Effect.READS, "Read its port's counters"),
            Action.of(READ_EVENT_LOG, Action.Effect.READS, "Read its port's event log"),
            Action.of(TEST_ECHO, Action.Effect.READS, "Have it send a test pattern back"),
            Action.of(READ_REGISTER, Action.Effect.WRITES, "Read its watchdog and EEPROM flags, which clears them"),
            Action.of(CLEAR_COUNTERS, Action.Effect.WRITES, "Clear its port's counters and those flags"),
            Action.of(SET_DELIMITER, Action.Effect.WRITES, "Change the character that ends a Modbus ASCII request")
                    .requires(Point.integer(CHARACTER, "", "Its code; 10 is the line feed")
                            .range(0, 127))
                    .needsConfirmation());

    private static final int TEST_PATTERN = 0xA55A;
    private static final int LOG_HEADER = 6;

    /** Reading the counters back, with every retry, counts fewer messages than this. */
    private static final int JUST_CLEARED = 64;

    /** Empty if the action is not one of these. */
    Optional<Task> plan(String action, Map<String, Value> arguments) {
        return Optional.ofNullable(
                switch (action) {
                    case READ_COUNTERS ->
                        Task.of(channel ->
                                counters(channel).map(values -> Outcome.applied("read its counters", values)));
                    case READ_EVENT_LOG -> Task.of(this::eventLog);
                    case TEST_ECHO -> Task.of(this::echo);
                    case READ_REGISTER -> Task.of(this::register);
                    case CLEAR_COUNTERS -> Task.of(this::clear);
                    case SET_DELIMITER ->
                        delimiter((int) requireNonNull(arguments.get(CHARACTER))
                                .number()
                                .orElseThrow());
                    default -> null;
                });
    }

    private Future<Map<String, Value>> counters(Channel channel) {
        Request events = unit.read(EVENT_COUNTER, new byte[0], ReplyShape.fixed(4), "read the event counter");
        return Reads.all(List.of(
                () -> Reads.each(List.of(Counter.values()), counter -> count(channel, counter)),
                () -> Writes.insist(() -> channel.ask(events)).map(PortDiagnostics::statusAndEvents)));
    }

    private Future<Map<String, Value>> count(Channel channel, Counter counter) {
        Request request = unit.read(
                DIAGNOSTICS,
                Bytes.words(counter.subfunction, 0),
                oneWord(counter.subfunction),
                "read the counter " + counter.keyword());
        return Writes.insist(() -> channel.ask(request))
                .map(data -> Map.of(counter.keyword(), Value.of(Bytes.word(data, 1))));
    }

    private Future<Outcome> eventLog(Channel channel) {
        Request request = unit.read(EVENT_LOG, new byte[0], ReplyShape.counted(), "read the event log");
        return Writes.insist(() -> channel.ask(request)).map(data -> {
            if (data.length < LOG_HEADER) {
                throw ExchangeException.unusable("its event log is too short to hold its counters");
            }
            Map<String, Value> values = statusAndEvents(data);
            values.put("message_count", Value.of(Bytes.word(data, 2)));
            values.put("events", Value.of(Bytes.hex(Arrays.copyOfRange(data, LOG_HEADER, data.length))));
            return Outcome.applied("its log holds " + (data.length - LOG_HEADER) + " events", values);
        });
    }

    private Future<Outcome> echo(Channel channel) {
        Request request = unit.read(DIAGNOSTICS, Bytes.words(ECHO, TEST_PATTERN), oneWord(ECHO), "echo a test pattern");
        return channel.ask(request)
                .map(data -> Bytes.word(data, 1) == TEST_PATTERN
                        ? Outcome.applied("the test pattern came back unchanged", Map.of())
                        : Outcome.failed(Reason.NOT_APPLIED, "the test pattern came back changed", Map.of()));
    }

    /** Asked once: a second answer would show the flags as the first has left them. */
    private Future<Outcome> register(Channel channel) {
        Request request = unit.write(
                DIAGNOSTICS, Bytes.words(REGISTER, 0), oneWord(REGISTER), "read and clear the diagnostic register");
        return channel.ask(request).map(data -> {
            Map<String, Value> values = new LinkedHashMap<>();
            values.put("watchdog_fired", Value.of(Bytes.bit(Bytes.word(data, 1), 0)));
            values.put("eeprom_changed", Value.of(Bytes.bit(Bytes.word(data, 1), 1)));
            return Outcome.applied("read its flags, which has cleared them", values);
        });
    }

    private Future<Outcome> clear(Channel channel) {
        return Writes.verified(channel, command(CLEAR, 0, "clear the counters"), () -> counters(channel), values -> {
            double messages = requireNonNull(values.get(Counter.DEVICE_MESSAGES.keyword()))
                    .number()
                    .orElseThrow();
            return messages < JUST_CLEARED
                    ? Outcome.applied("its counters have started again", values)
                    : Outcome.failed(Reason.NOT_APPLIED, "its counters have not started again", values);
        });
    }

    private Task delimiter(int character) {
        if (unit.framing() == Framing.ASCII && character != '\n') {
            throw new Rejection(
                    Reason.PRECONDITION,
                    "the agent ends its ASCII requests with a line feed (10), and would be cut off");
        }
        return Task.of(channel -> channel.ask(command(DELIMITER, character << 8, "change the ASCII delimiter"))
                .map(echo -> Outcome.applied(
                        "it acknowledged the delimiter, which cannot be read back",
                        Map.of(CHARACTER, Value.of(echo[2])))));
    }

    private Request command(int subfunction, int word, String meaning) {
        byte[] data = Bytes.words(subfunction, word);
        return unit.write(DIAGNOSTICS, data, ReplyShape.exactly(data), meaning);
    }

    private static ReplyShape oneWord(int subfunction) {
        return new ReplyShape.Fixed(4, Bytes.words(subfunction));
    }

    private static Map<String, Value> statusAndEvents(byte[] data) {
        Map<String, Value> values = new LinkedHashMap<>();
        values.put("status_word", Value.of(Bytes.word(data, 0)));
        values.put("event_count", Value.of(Bytes.word(data, 1)));
        return values;
    }
}
