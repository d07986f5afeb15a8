package dev.meterwire.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.event.Command;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Value;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CommandJsonTest {
    private static final Origin ORIGIN = Origin.of(Origin.Kind.BROKER, "main");

    private static Command read(String json) {
        return CommandJson.command("argon", json.replace('\'', '"').getBytes(UTF_8), ORIGIN);
    }

    @Test
    void aWriteWithEveryField() {
        Command command = read(
                "\uFEFF {'id':7, 'SET':{' Setpoint':42.5,'gate':'regulate','x':true}, 'expires':1797860979123, 'args':null}\n");

        assertThat(command.id()).isEqualTo("7");
        assertThat(command.expires()).isEqualTo(1797860979123L);
        assertThat(command.order())
                .isEqualTo(new Order.Write(
                        Map.of("setpoint", Value.of(42.5), "gate", Value.of("regulate"), "x", Value.of(true))));
    }

    @Test
    void anActionNeedsNoArguments() {
        assertThat(read("{'action':'Zero'}").order()).isEqualTo(new Order.Run("zero", Map.of()));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "42                                    | expected an object",
                "{'set':                               | not valid JSON",
                "{'set':{'a':1}} {}                    | more after",
                "{'set':{'a':1,'a':2}}                 | given twice",
                "{'set':{'a':1,'A':2}}                 | given twice",
                "{'set':{'a':NaN}}                     | not valid JSON",
                "{'set':{'a':null}}                    | must be a number",
                "{'set':{'a':[1]}}                     | must be a number",
                "{'set':[{'a':1}]}                     | must be an object",
                "{'set':{'a':1},'action':'zero'}       | either set, or action",
                "{}                                    | either set, or action",
                "{'set':{'a':1},'expires':'tomorrow'}  | epoch milliseconds",
                "{'set':{'a':1},'expire':5}            | did you mean 'expires'",
            })
    void whatIsMalformedSaysWhy(String json, String message) {
        assertThat(read(json).order()).isInstanceOfSatisfying(Order.Unreadable.class, order -> {
            assertThat(order.reason()).isEqualTo(Reason.MALFORMED);
            assertThat(order.message()).contains(message);
        });
    }

    @Test
    void aMalformedCommandKeepsItsIdWhereverThatStands() {
        assertThat(read("{'set':{'a':{'deep':[1]}},'colour':{'x':1},'id':'c9'}").id())
                .isEqualTo("c9");
    }

    @Test
    void sizeAndDepthHaveLimits() {
        assertThat(Stream.of(
                        "{'set':" + "[".repeat(5000),
                        "{'id':'" + "x".repeat(20_000) + "'}",
                        "{'expires':" + "9".repeat(500) + "}"))
                .allSatisfy(json -> assertThat(((Order.Unreadable) read(json).order()).reason())
                        .isEqualTo(Reason.TOO_LARGE));
    }

    @ParameterizedTest
    @ValueSource(strings = {"closed", "\"closed\"", "'closed'", " closed\r\n"})
    void aBareValueMayBeQuoted(String payload) {
        assertThat(CommandJson.bare("argon", "Gate", payload.getBytes(UTF_8), ORIGIN)
                        .order())
                .isEqualTo(new Order.Write(Map.of("gate", Value.of("closed"))));
    }

    @Property(seed = "1", tries = 2000)
    void noMutationOfACommandThrowsOrMakesALineBreakInItsSummary(@ForAll long seed) {
        Random random = new Random(seed);
        byte[] payload = "{\"id\":\"c1\",\"set\":{\"setpoint\":42.5,\"gate\":\"a\\n\"},\"expires\":1e12,\"args\":null}"
                .getBytes(UTF_8);
        byte[] symbols = "{}[]\",:\\-e9\n\0".getBytes(UTF_8);
        for (int edits = random.nextInt(4); edits >= 0; edits--) {
            payload[random.nextInt(payload.length)] =
                    random.nextBoolean() ? symbols[random.nextInt(symbols.length)] : (byte) random.nextInt();
        }

        assertThat(CommandJson.command("argon", payload, ORIGIN).order().summary())
                .doesNotContain("\n");
        assertThat(CommandJson.bare("argon", "gate", payload, ORIGIN).order().summary())
                .doesNotContain("\n");
    }
}
