package dev.meterwire.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.From;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Both parsers at every chunk size, and under noise. */
class ParsersTest {
    record Sample(Request request, byte[] reply, byte[] data) {
        @Override
        public String toString() {
            return request.meaning() + " " + Bytes.hex(reply);
        }
    }

    static List<Sample> samples() {
        Random random = new Random(1);
        List<Sample> samples = new ArrayList<>();
        for (Framing framing : Framing.values()) {
            ModbusUnit unit = ModbusUnit.rtu(255).framed(framing);
            byte[] registers = new byte[62];
            random.nextBytes(registers);
            samples.add(new Sample(
                    unit.readHolding(0x168, 31),
                    framing.encode(new ModbusFrame(255, 3, Bytes.counted(registers))),
                    registers));
            byte[] odd = Arrays.copyOf(registers, 17);
            samples.add(new Sample(
                    unit.read(4, Bytes.words(0x0F00, 0), ReplyShape.counted(), "odd count"),
                    framing.encode(new ModbusFrame(255, 4, Bytes.counted(odd))),
                    odd));
            samples.add(new Sample(
                    unit.writeRegister(4, 4250), unit.writeRegister(4, 4250).frame(), Bytes.words(4, 4250)));
            samples.add(new Sample(
                    unit.writeRegisters(36, new byte[4]),
                    framing.encode(new ModbusFrame(255, 0x10, Bytes.words(36, 2))),
                    Bytes.words(36, 2)));
        }
        for (int length : List.of(8, 14)) {
            byte[] volume = new byte[length];
            random.nextBytes(volume);
            samples.add(new Sample(
                    VseRequest.volume(51234), new VseFrame(VseFrame.METER, 51234, 1, volume).encode(), volume));
        }
        return samples;
    }

    @Provide
    Arbitrary<Sample> anySample() {
        return Arbitraries.of(samples());
    }

    private static List<byte[]> chunks(byte[] wire, int size) {
        return IntStream.iterate(0, at -> at < wire.length, at -> at + size)
                .mapToObj(at -> Arrays.copyOfRange(wire, at, Math.min(wire.length, at + size)))
                .toList();
    }

    private static Optional<Match.Reply> parse(ReplyParser parser, byte[] wire, int chunk) {
        return chunks(wire, chunk).stream()
                .flatMap(piece -> parser.feed(piece).stream())
                .findFirst();
    }

    private static void assertData(Optional<Match.Reply> reply, Sample sample) {
        assertThat(reply)
                .get()
                .isInstanceOfSatisfying(
                        Match.Data.class, data -> assertThat(data.bytes()).isEqualTo(sample.data()));
    }

    @ParameterizedTest
    @MethodSource("samples")
    void aReplyEndsWithItsLastByteAtEveryChunkSize(Sample sample) {
        for (int size = 1; size <= sample.reply().length; size++) {
            assertData(parse(new ReplyParser(sample.request(), false), sample.reply(), size), sample);
        }
    }

    @ParameterizedTest
    @MethodSource("samples")
    void anEchoAndStrayBytesArePassedOverAtEveryChunkSize(Sample sample) {
        byte[] stray = {0, (byte) 0xFF};
        byte[] wire = Stream.of(stray, sample.request().frame(), stray, sample.reply(), stray)
                .reduce(Bytes::join)
                .orElseThrow();
        for (int size = 1; size <= wire.length; size++) {
            ReplyParser parser = new ReplyParser(sample.request(), true);
            assertData(parse(parser, wire, size), sample);
            assertThat(parser.sawEcho()).isTrue();
        }
    }

    @ParameterizedTest
    @MethodSource("samples")
    void anEchoAloneIsSilence(Sample sample) {
        ReplyParser parser = new ReplyParser(sample.request(), true);

        assertThat(parser.feed(sample.request().frame()).or(parser::finish)).isEmpty();
        assertThat(parser.heardAnything()).isFalse();
    }

    @ParameterizedTest
    @MethodSource("samples")
    void noTruncationAndNoFlippedBitChangesTheData(Sample sample) {
        for (int bit = 0; bit < 8 * sample.reply().length; bit++) {
            byte[] flipped = sample.reply().clone();
            flipped[bit / 8] ^= (byte) (1 << (bit % 8));
            ReplyParser parser = new ReplyParser(sample.request(), false);
            // In ASCII a bit can change only a digit's letter case.
            parser.feed(flipped).or(parser::finish).ifPresent(reply -> assertData(Optional.of(reply), sample));

            ReplyParser cut = new ReplyParser(sample.request(), false);
            assertThat(cut.feed(Arrays.copyOf(sample.reply(), bit / 8)).or(cut::finish))
                    .isEmpty();
        }
    }

    @Test
    void anotherDevicesReplyIsNotTaken() {
        byte[] neighbours = Framing.RTU.encode(new ModbusFrame(2, 3, Bytes.counted(Bytes.words(7))));

        assertThat(new ReplyParser(ModbusUnit.rtu(1).readHolding(0, 1), false).feed(neighbours))
                .isEmpty();
        assertThat(new ReplyParser(VseRequest.volume(1), false)
                        .feed(new VseFrame(VseFrame.METER, 2, 1, new byte[14]).encode()))
                .isEmpty();
    }

    @Test
    void aFrameInsideAReplysDataIsNotTaken() {
        byte[] data = Arrays.copyOf(Framing.RTU.encode(new ModbusFrame(1, 0x83, new byte[] {2})), 8);
        byte[] reply = Framing.RTU.encode(new ModbusFrame(1, 3, Bytes.counted(data)));
        Sample sample = new Sample(ModbusUnit.rtu(1).readHolding(0, 4), reply, data);

        assertData(parse(new ReplyParser(sample.request(), false), reply, 1), sample);
    }

    @Property(seed = "1")
    void theReplyIsFoundAfterAnyNoise(
            @ForAll("anySample") Sample sample,
            @ForAll @Size(max = 5000) byte[] noise,
            @ForAll @IntRange(min = 1, max = 600) int chunk) {
        ReplyParser parser = new ReplyParser(sample.request(), false);

        assertData(parse(parser, Bytes.join(noise, sample.reply()), chunk).or(parser::finish), sample);
    }

    @Property(seed = "2")
    void noiseAloneIsNeverAReply(@ForAll("anySample") Sample sample, @ForAll @Size(max = 5000) byte[] noise) {
        ReplyParser parser = new ReplyParser(sample.request(), true);

        assertThat(parse(parser, noise, 7).or(parser::finish)).isEmpty();
        assertThat(parser.heard().length).isLessThanOrEqualTo(2048);
    }

    @Property(seed = "3")
    void requestsAreCutOutOfAMixedStream(
            @ForAll @Size(min = 1, max = 6) List<@From("anySample") Sample> sent,
            @ForAll @IntRange(min = 1, max = 40) int chunk) {
        List<byte[]> frames =
                sent.stream().map(sample -> sample.request().frame()).toList();
        RequestParser parser = new RequestParser();

        List<byte[]> found = chunks(frames.stream().reduce(Bytes::join).orElseThrow(), chunk).stream()
                .flatMap(piece -> parser.feed(piece).stream())
                .toList();

        assertThat(found).containsExactlyElementsOf(frames);
    }

    @Property(seed = "4")
    void aRequestIsFoundAfterAnyNoise(@ForAll("anySample") Sample sample, @ForAll @Size(max = 800) byte[] noise) {
        RequestParser parser = new RequestParser();
        parser.feed(noise);

        assertThat(parser.feed(sample.request().frame()))
                .contains(sample.request().frame());
    }
}
