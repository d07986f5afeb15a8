package dev.meterwire.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.Stubs;
import java.util.Arrays;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ModbusTcpRequestTest {
    private static final ModbusRequest READ = ModbusUnit.rtu(0x11).readHolding(0x6B, 2);

    private static Optional<Match.Reply> replyTo(Request request, String hex) {
        ReplyParser parser = new ReplyParser(request, true);
        return parser.feed(Stubs.hex(hex)).or(parser::finish);
    }

    @Test
    void theHeaderHasTheTransactionTheProtocolAndTheLength() {
        assertThat(Bytes.hex(new ModbusTcpRequest(READ, 0x1_0102).frame()))
                .isEqualTo("01 02 00 00 00 06 11 03 00 6B 00 02");
    }

    @ParameterizedTest(name = "{1}")
    @CsvSource({
        "00 02 00 00 00 07 11 03 04 01 02 03 04, another transaction",
        "00 01 00 01 00 07 11 03 04 01 02 03 04, another protocol",
        "00 01 00 00 00 07 12 03 04 01 02 03 04, another unit",
        "00 01 00 00 00 07 11 04 04 01 02 03 04, another function",
        "00 01 00 00 00 05 11 03 02 01 02, too few registers",
        "00 01 00 00 00 06 11 03 04 01 02 03 04, a length that cuts the data",
        "00 01 00 00 00 02 11 83, an exception without its code"
    })
    void theseAreNotItsReply(String hex, String why) {
        assertThat(replyTo(new ModbusTcpRequest(READ, 1), hex)).as(why).isEmpty();
    }

    @Test
    void anAcknowledgementThatMirrorsTheRequestIsNoEcho() {
        Request write = new ModbusTcpRequest(ModbusUnit.rtu(1).writeRegister(4, 5), 1);
        assertThat(replyTo(write, Bytes.hex(write.frame()))).containsInstanceOf(Match.Data.class);
    }

    @Test
    void onlyAGatewaysOwnExceptionsMeanThatTheUnitIsUnreachable() {
        Request read = new ModbusTcpRequest(READ, 1);
        assertThat(Stream.of("02", "0A", "0B")
                        .map(code -> replyTo(read, "00 01 00 00 00 03 11 83" + code)
                                .flatMap(ModbusTcpRequest::unreachable)
                                .isPresent()))
                .containsExactly(false, true, true);
    }

    @Property(seed = "13", tries = 300)
    void itsReplyIsFoundBehindOthersInAnyPieces(@ForAll long seed) {
        Random random = new Random(seed);
        int transaction = random.nextInt(0x10000);
        byte[] data = new byte[2 * (1 + random.nextInt(125))];
        byte[] stream = new byte[0];
        for (int id = transaction - random.nextInt(4); id <= transaction; id++) {
            random.nextBytes(data);
            stream = Bytes.join(stream, Bytes.join(Bytes.words(id, 0, 3 + data.length, 0x0703), Bytes.counted(data)));
        }
        ReplyParser parser = new ReplyParser(
                new ModbusTcpRequest(ModbusUnit.rtu(7).readHolding(0, data.length / 2), transaction), true);
        Optional<Match.Reply> reply = Optional.empty();
        for (int from = 0; from < stream.length; ) {
            assertThat(reply).isEmpty();
            int to = Math.min(stream.length, from + 1 + random.nextInt(40));
            reply = parser.feed(Arrays.copyOfRange(stream, from, to));
            from = to;
        }
        assertThat(((Match.Data) reply.orElseThrow()).bytes()).isEqualTo(data);
    }

    @Property(seed = "13", tries = 1000)
    void whateverFollowsItsIdsGivesDataOfTheRightLengthOrNone(
            @ForAll @IntRange(max = 12) int length, @ForAll @Size(max = 12) byte[] rest) {
        byte[] bytes = Bytes.join(Bytes.words(1, 0, length, 0x1103), rest);
        assertThat(replyTo(new ModbusTcpRequest(READ, 1), Bytes.hex(bytes)))
                .matches(reply -> reply.isEmpty() || ((Match.Data) reply.get()).bytes().length == 4);
    }
}
