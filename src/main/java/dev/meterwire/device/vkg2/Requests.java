package dev.meterwire.device.vkg2;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.Framing;
import dev.meterwire.protocol.ModbusRequest;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.protocol.ReplyShape;
import dev.meterwire.protocol.Request;
import dev.meterwire.runtime.Secret;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Map;

/**
 * The VKG-2's requests. They are framed as Modbus, but the register address is a selector: two bits for the source, six
 * for the array, and a byte for the first pipe.
 */
record Requests(ModbusUnit unit) {
    static final int READ = 0x03;
    static final int READ_ARCHIVE = 0x04;
    static final int WRITE = 0x10;

    static final int PIPES = 0x01;
    static final int PIPE_ALARMS = 0x05;
    static final int CONFIGURATION = 0x0A;
    static final int DATE = 0x0B;
    static final int FIRMWARE = 0x0E;
    static final int DETAILS = 0x0F;
    static final int SENSORS = 0x14;
    static final int SENSOR_ALARMS = 0x15;
    static final int INTERVAL = 0x18;
    static final int PASSWORD = 0x19;
    static final int LIMITERS = 0x1A;
    static final int GAS = 0x1B;

    static final int PIPE_STRIDE = 9;
    /** Stays 11 with the firmware that answers with 12 counters a pipe. */
    static final int ALARM_STRIDE = 11;

    static final int PASSWORD_LENGTH = 12;

    static final int PIPE_NOT_IN_USE = 1;
    static final int NO_DATA = 2;
    static final int NO_SUCH_RECORD = 4;
    static final int ARCHIVE_EMPTY = 5;
    static final int NOT_SUPPORTED = 7;

    private static final Map<Integer, String> ERRORS = Map.ofEntries(
            Map.entry(PIPE_NOT_IN_USE, "that pipe is not in use"),
            Map.entry(NO_DATA, "no data for that date"),
            Map.entry(3, "beyond the settings' memory"),
            Map.entry(NO_SUCH_RECORD, "no such archive record"),
            Map.entry(ARCHIVE_EMPTY, "the archive is empty"),
            Map.entry(6, "no such key"),
            Map.entry(NOT_SUPPORTED, "request not supported"),
            Map.entry(8, "the password does not allow this"),
            Map.entry(9, "writing settings is locked"));

    static Requests to(int address) {
        return new Requests(new ModbusUnit(address, Framing.RTU, ERRORS, true));
    }

    /** @param run neighbouring pipes, lowest first */
    Request pipes(Source source, List<Pipe> run) {
        int length = PipeValues.replyLength(source, run.size());
        return read(source, PIPES, run.get(0).number() * PIPE_STRIDE, 2 * PIPE_STRIDE * run.size(), "pipes", length);
    }

    Request pipeAlarms(Source source, List<Pipe> run) {
        int count = ALARM_STRIDE * run.size();
        int first = run.get(0).number() * ALARM_STRIDE;
        return read(source, PIPE_ALARMS, first, count, "pipe alarms", 2 * count, 2 * (count + run.size()));
    }

    Request sensors(Source source) {
        return read(source, SENSORS, 0, 16, "extra sensors", 32);
    }

    Request sensorAlarms(Source source) {
        return read(source, SENSOR_ALARMS, 0, 16, "extra sensor alarms", 32);
    }

    Request firmware() {
        return plain(FIRMWARE, "the firmware version", 2);
    }

    Request details() {
        return plain(DETAILS, "the identity", Identity.LENGTH);
    }

    Request configuration() {
        return plain(CONFIGURATION, "the configuration", Configuration.LENGTH);
    }

    Request clock() {
        return plain(DATE, "the clock", 10);
    }

    /** The vendor gives its length as 40 and lists 38 bytes. */
    Request interval() {
        return plain(INTERVAL, "the archive's dates", 40, 38);
    }

    Request settings(SettingsBlock block) {
        return plain(block.array(), "the " + block.name() + " settings", block.length());
    }

    /**
     * Chooses the record that archive requests read. It has the form of a write, but changes nothing that lasts. Its
     * acknowledgement does not repeat its address.
     */
    Request seek(LocalDateTime date) {
        byte[] words = Bytes.words(date.getYear(), date.getMonthValue(), date.getDayOfMonth(), date.getHour());
        return inDialect(unit.read(WRITE, payload(DATE, words), ReplyShape.fixed(4), "go to the archive at " + date))
                .positional();
    }

    Request unlock(Secret password) {
        byte[] digits = password.reveal().getBytes(US_ASCII);
        return unit.writeSecret(
                WRITE, payload(PASSWORD, digits), ReplyShape.exactly(head(PASSWORD, digits)), "send the password");
    }

    Request write(SettingsBlock block, byte[] bytes) {
        ReplyShape acknowledgement = ReplyShape.exactly(head(block.array(), bytes));
        return unit.write(
                WRITE, payload(block.array(), bytes), acknowledgement, "write the " + block.name() + " settings");
    }

    private Request read(Source source, int array, int first, int count, String what, Integer... lengths) {
        byte[] data = Bytes.words((source.bits << 14) | (array << 8) | first, count);
        ModbusRequest read = inDialect(
                unit.read(source.function, data, ReplyShape.counted(lengths), "read " + what + ", " + source.words()));
        return source.isArchive() ? read.positional() : read;
    }

    private Request plain(int array, String what, Integer... lengths) {
        return inDialect(arrayRead(array, what, lengths));
    }

    /** The start of a read means something else to a VKG-2, so it is resynchronised by two replies of unique lengths. */
    private ModbusRequest inDialect(ModbusRequest request) {
        return request.resyncedBy(List.of(
                arrayRead(FIRMWARE, "the firmware version", 2), arrayRead(DETAILS, "the identity", Identity.LENGTH)));
    }

    /** The count is ignored for these, but for the firmware's, which must be 1. */
    private ModbusRequest arrayRead(int array, String what, Integer... lengths) {
        return unit.read(
                READ, Bytes.words(array << 8, (lengths[0] + 1) / 2), ReplyShape.counted(lengths), "read " + what);
    }

    private static byte[] payload(int array, byte[] bytes) {
        return Bytes.join(head(array, bytes), Bytes.counted(bytes));
    }

    private static byte[] head(int array, byte[] bytes) {
        return Bytes.words(array << 8, bytes.length / 2);
    }
}
