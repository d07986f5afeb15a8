package dev.meterwire.mqtt.thingsboard;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.event.Command;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.json.CommandJson;
import dev.meterwire.mqtt.RateLimit;
import java.util.List;
import java.util.Optional;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RpcTest {
    private static final String REQUEST = "{\"device\":\"argon\",\"data\":{\"id\":7,\"method\":\"%s\",\"params\":%s}}";

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "set          | {\"setpoint\":42.5} | set setpoint=42.5",
                "set/gate     | \"closed\"          | set gate=closed",
                "set/setpoint | 42.5                | set setpoint=42.5",
                "ramp         | {\"to\":5}          | run ramp to=5",
                "zero         | null                | run zero",
                "zero         | \"\"                | run zero",
                "zero         | false               | (unreadable)",
                "set          | 42.5                | (unreadable)",
                "set          | [1]                 | (unreadable)",
                "set          | {\"setpoint\":null} | (unreadable)",
                "set/setpoint | null                | (unreadable)",
            })
    void aMethodAndItsParamsAreAnOrderThatCanBeAnswered(String method, String params, String summary) {
        Command command = read(REQUEST.formatted(method, params)).orElseThrow();

        assertThat(command.order().summary()).isEqualTo(summary);
        assertThat(command.origin().replyTo()).isEqualTo("7");
    }

    @Test
    void anOversizedRequestIsRefusedToItsSenderEvenWhenCutShort() {
        String cut = REQUEST.formatted("set/gate", "\"" + "x".repeat(20_000));

        assertThat(read(cut).orElseThrow())
                .extracting(Command::order, Command::id)
                .containsExactly(CommandJson.tooLarge(), "rpc-7");
    }

    @Test
    void aRequestThatCannotBeAnsweredIsNotRun() {
        String request = REQUEST.formatted("zero", "{}");

        assertThat(read(request.replace("7", "\"x\"")).orElseThrow().order()).isInstanceOf(Order.Unreadable.class);
        assertThat(read(request.replace("\"argon\"", "1"))).isEmpty();
    }

    @Property(seed = "1")
    void noPartOfARequestIsRun(@ForAll @IntRange(max = 500) int cut, @ForAll @StringLength(max = 3) String noise) {
        String whole = REQUEST.formatted("set", "{\"setpoint\":42.5}");

        Optional<Command> command = read(whole.substring(0, cut % whole.length()) + noise.replace('}', ' '));

        assertThat(command.stream()).allMatch(read -> read.order() instanceof Order.Unreadable);
    }

    @Property(seed = "1")
    void limitsAreReadAsThingsBoardWritesThem(
            @ForAll @IntRange(min = 1, max = 1_000_000) int count,
            @ForAll @IntRange(min = 1, max = 86_400) int seconds) {
        assertThat(RateLimit.parse("10:1, " + count + ":" + seconds))
                .contains(List.of(new RateLimit(10, 1), new RateLimit(count, seconds)));
        assertThat(RateLimit.parse(count + ":-" + seconds)).isEmpty();
    }

    private static Optional<Command> read(String payload) {
        return Rpc.read(payload.getBytes(UTF_8)).command(replyTo -> new Origin(Origin.Kind.BROKER, "main", replyTo));
    }
}
