package dev.meterwire.protocol;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.HexFormat;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The frames that the vendors and the Modbus specification print, byte for byte. */
class FramesTest {
    private static final ModbusUnit UNIT = ModbusUnit.rtu(1);

    static byte[] bytes(String hex) {
        return HexFormat.of().parseHex(hex.replace(" ", ""));
    }

    private static Match.Reply replyTo(Request request, byte[] wire) {
        return new ReplyParser(request, false).feed(wire).orElseThrow();
    }

    private static String data(Match.Reply reply) {
        return Bytes.hex(((Match.Data) reply).bytes());
    }

    @Test
    void readingRegisters() {
        Request read = UNIT.readHolding(2, 2);

        assertThat(Bytes.hex(read.frame())).isEqualTo("01 03 00 02 00 02 65 CB");
        assertThat(data(replyTo(read, bytes("01 03 04 00 91 00 51 6A 22")))).isEqualTo("00 91 00 51");
    }

    @Test
    void writingARegisterIsAcknowledgedWithTheRequestItself() {
        Request write = UNIT.writeRegister(4, 2);

        assertThat(Bytes.hex(write.frame())).isEqualTo("01 06 00 04 00 02 49 CA");
        assertThat(write.isMirrored()).isTrue();
        assertThat(data(replyTo(write, write.frame()))).isEqualTo("00 04 00 02");
    }

    @Test
    void writingFlags() {
        Request write = UNIT.writeCoils(0, 2, 0b01);

        assertThat(Bytes.hex(write.frame())).isEqualTo("01 0F 00 00 00 02 01 01 1F 57");
        assertThat(data(replyTo(write, bytes("01 0F 00 00 00 02 D4 0A")))).isEqualTo("00 00 00 02");
    }

    @Test
    void anExceptionHasItsMeaning() {
        Request unknown = UNIT.read(0x30, new byte[0], ReplyShape.counted(), "");

        assertThat(replyTo(unknown, bytes("01 B0 01 94 00"))).isEqualTo(new Match.Refusal(1, "function not supported"));
    }

    @Test
    void anExceptionMayHaveASpareByteWhereTheDialectSaysSo() {
        byte[] padded = Framing.RTU.encode(new ModbusFrame(1, 0x83, new byte[] {2, 0}));
        ModbusUnit dialect = new ModbusUnit(1, Framing.RTU, Map.of(2, "no data"), true);

        assertThat(replyTo(dialect.readHolding(0, 1), padded)).isEqualTo(new Match.Refusal(2, "no data"));
        assertThat(new ReplyParser(UNIT.readHolding(0, 1), false).feed(padded)).isEmpty();
    }

    @Test
    void asciiIsHexadecimalWithASum() {
        Request read = ModbusUnit.rtu(0x11).framed(Framing.ASCII).readHolding(0x6B, 3);

        assertThat(new String(read.frame(), US_ASCII)).isEqualTo(":1103006B00037E\r\n");
        assertThat(data(replyTo(read, ":110306022b0000006455\r\n".getBytes(US_ASCII))))
                .isEqualTo("02 2B 00 00 00 64");
    }

    @Test
    void vseDiscoverySumsToZero() {
        assertThat(Bytes.hex(VseRequest.discover().frame())).isEqualTo("06 00 00 00 00 FA");
        assertThat(data(replyTo(VseRequest.discover(), bytes("06 E6 39 30 00 AB"))))
                .isEqualTo("39 30");
    }

    @Test
    void vseParametersCarryTheCurrentSerialNumberAndSoChangeNothing() {
        assertThat(Bytes.hex(VseRequest.parameters(12345).frame())).isEqualTo("08 E6 39 30 05 39 30 3B");
        assertThat(VseRequest.parameters(12345).writes()).isFalse();
        assertThat(VseRequest.renumber(12345, 7).writes()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"9600, NONE, 1, 3645833", "9600, NONE, 2, 4010416", "9600, EVEN, 1, 4010416", "115200, NONE, 2, 1750000"
    })
    void theSilenceFollowsTheFormat(int baud, SerialFormat.Parity parity, int stopBits, long nanos) {
        assertThat(new SerialFormat(baud, parity, stopBits).frameGap()).isEqualTo(Duration.ofNanos(nanos));
    }
}
