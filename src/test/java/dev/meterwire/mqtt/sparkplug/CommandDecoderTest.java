package dev.meterwire.mqtt.sparkplug;

import static dev.meterwire.mqtt.sparkplug.HostSays.metric;
import static dev.meterwire.mqtt.sparkplug.HostSays.payload;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.event.Command;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Value;
import dev.meterwire.json.CommandJson;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.eclipse.tahu.protobuf.SparkplugBProto.DataType;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload.Metric;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandDecoderTest {
    @ParameterizedTest
    @CsvSource({
        "Int8, 255, -1",
        "Int8, -1, -1",
        "Int8, 300, 300",
        "Int16, 65535, -1",
        "Int32, -5, -5",
        "UInt32, -1, 4294967295"
    })
    void anIntegerKeepsItsSign(DataType type, int bits, double meant) {
        assertThat(order(metric("a").setDatatype(type.getNumber()).setIntValue(bits)))
                .isEqualTo(new Order.Write(Map.of("a", Value.of(meant))));
    }

    @Test
    void whatIsNotAValueIsNeverWrittenAsZero() {
        assertThat(Stream.of(
                        order(metric("a")),
                        order(metric("a").setDoubleValue(0).setIsNull(true)),
                        order(metric("a").setDoubleValue(Double.NaN)),
                        order(metric("a").setDoubleValue(1).setIsHistorical(true)),
                        order(metric("a").setDoubleValue(1).setAlias(1)),
                        order(Metric.newBuilder().setDoubleValue(1)),
                        order(metric("a").setDoubleValue(1), metric("A").setDoubleValue(2)),
                        order(
                                metric("Action/zero").setBooleanValue(true),
                                metric("a").setDoubleValue(2)),
                        read("42.5".getBytes(UTF_8)).orElseThrow().order()))
                .allMatch(order -> order instanceof Order.Unreadable bad && bad.reason() == Reason.MALFORMED);
        assertThat(order(metric("a").setStringValue("x".repeat(CommandJson.MAX_BYTES))))
                .isEqualTo(CommandJson.tooLarge());
    }

    @Test
    void anActionRunsWhenItsButtonIsPressedAndNotWhenItIsLetGo() {
        assertThat(order(metric("Action/zero").setBooleanValue(true))).isEqualTo(new Order.Run("zero", Map.of()));
        assertThat(read(payload(metric("Action/zero").setBooleanValue(false)))).isEmpty();
    }

    @Test
    void aRequestCarriesAWholeCommand() {
        String json = "{\"id\":\"c1\",\"action\":\"ramp\",\"args\":{\"to\":5},\"expires\":9}";

        assertThat(read(payload(metric("Command/request").setStringValue(json))).orElseThrow())
                .extracting(Command::id, Command::expires, Command::order)
                .containsExactly("c1", 9L, new Order.Run("ramp", Map.of("to", Value.of(5))));
    }

    @Property(seed = "1")
    void aDamagedPayloadNeverThrowsOrYieldsAFault(@ForAll @IntRange(max = 200) int at, @ForAll byte damage) {
        byte[] bytes =
                payload(metric("setpoint").setDoubleValue(42.5), metric("gate").setStringValue("closed"));
        bytes[at % bytes.length] = damage;

        assertThat(CommandDecoder.presses(Catalog.REBIRTH, bytes)).isFalse();
        if (read(bytes).orElseThrow().order() instanceof Order.Write write) {
            assertThat(write.values().values()).noneMatch(Value.Fault.class::isInstance);
        }
    }

    @Property(seed = "1")
    void aStateCutShortIsUnreadableAndAWholeOneIsRead(
            @ForAll boolean online, @ForAll long timestamp, @ForAll @IntRange(max = 200) int cut) {
        byte[] state = HostSays.state("scada", online, timestamp).payload();
        PrimaryHost host = new PrimaryHost("scada");

        assertThat(host.hear(Arrays.copyOf(state, cut % state.length))).isEqualTo(PrimaryHost.News.UNREADABLE);
        assertThat(host.hear(state)).isEqualTo(online ? PrimaryHost.News.ONLINE : PrimaryHost.News.OFFLINE);
    }

    private static Order order(Metric.Builder... metrics) {
        return read(payload(metrics)).orElseThrow().order();
    }

    private static Optional<Command> read(byte[] payload) {
        return CommandDecoder.command(
                "argon",
                payload,
                alias -> Optional.of("gate").filter(name -> alias == 1),
                Origin.of(Origin.Kind.BROKER, "main"));
    }
}
