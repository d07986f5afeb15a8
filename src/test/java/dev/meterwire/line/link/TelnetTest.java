package dev.meterwire.line.link;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.Stubs;
import dev.meterwire.protocol.Bytes;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class TelnetTest {
    private static final class Heard implements Telnet.Commands {
        final List<String> commands = new ArrayList<>();

        @Override
        public void negotiation(int verb, int option) {
            commands.add(verb + " " + option);
        }

        @Override
        public void subnegotiation(byte[] bytes) {
            commands.add(Bytes.hex(bytes));
        }
    }

    @Test
    void ffIsDoubledInDataAndInParameters() {
        assertThat(Bytes.hex(Telnet.escape(Stubs.hex("01 FF 02")))).isEqualTo("01 FF FF 02");
        assertThat(Bytes.hex(Telnet.subnegotiation(Stubs.hex("2C 01 FF")))).isEqualTo("FF FA 2C 01 FF FF FF F0");
    }

    @Property(seed = "13", tries = 300)
    void dataAndCommandsAreToldApartInAnyPieces(@ForAll long seed) {
        Random random = new Random(seed);
        ByteArrayOutputStream stream = new ByteArrayOutputStream();
        ByteArrayOutputStream data = new ByteArrayOutputStream();
        Heard sent = new Heard();
        for (int part = 0; part < 20; part++) {
            byte[] bytes = new byte[random.nextInt(8)];
            IntStream.range(0, bytes.length)
                    .forEach(at ->
                            bytes[at] = (byte) (random.nextBoolean() ? random.nextInt() : -1 - random.nextInt(16)));
            int verb = Telnet.WILL + random.nextInt(4);
            int option = random.nextInt(256);
            switch (random.nextInt(3)) {
                case 0 -> {
                    stream.writeBytes(Telnet.escape(bytes));
                    data.writeBytes(bytes);
                }
                case 1 -> {
                    stream.writeBytes(Telnet.subnegotiation(bytes));
                    sent.subnegotiation(bytes);
                }
                default -> {
                    stream.writeBytes(Telnet.negotiation(verb, option));
                    sent.negotiation(verb, option);
                }
            }
        }

        Heard heard = new Heard();
        Telnet telnet = new Telnet(heard);
        ByteArrayOutputStream received = new ByteArrayOutputStream();
        byte[] all = stream.toByteArray();
        for (int from = 0; from < all.length; ) {
            int to = Math.min(all.length, from + 1 + random.nextInt(5));
            received.writeBytes(telnet.feed(Arrays.copyOfRange(all, from, to)));
            from = to;
        }
        assertThat(received.toByteArray()).isEqualTo(data.toByteArray());
        assertThat(heard.commands).isEqualTo(sent.commands);
    }

    @Test
    void anEndlessSubnegotiationTakesBoundedMemory() {
        Heard heard = new Heard();
        assertThat(new Telnet(heard).feed(Telnet.subnegotiation(new byte[100_000])))
                .isEmpty();
        assertThat(heard.commands).containsExactly(Bytes.hex(new byte[64]));
    }
}
