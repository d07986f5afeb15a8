package dev.meterwire.event;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PointTest {
    private static final Point SETPOINT = Point.number("setpoint", "%", "").range(0, 100);
    private static final Point RATE = Point.number("rate", "sccm", "").range(0, 5000);

    private static String accept(Point point, String typed) {
        try {
            return point.accept(Value.of(typed)).display();
        } catch (Rejection rejection) {
            return rejection.outcome().verdict();
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "42.5",
                "42,5",
                " 42.50\r\n",
                "+42.5",
                "4.25e1",
                "42,5 %",
                "42.5%",
                "\uFEFF42,5\u00A0",
                "042.5",
                "42,500"
            })
    void aNumberAsPeopleTypeIt(String typed) {
        assertThat(accept(SETPOINT, typed)).isEqualTo("42.5");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "NaN",
                "Infinity",
                "1e999",
                "12abc",
                "0x10",
                "5f",
                "5d",
                "1,2,3",
                "1 2",
                "5 sccm",
                "true",
                "٤٢",
                "."
            })
    void whatIsNotANumberIsMalformed(String typed) {
        assertThat(accept(SETPOINT, typed)).isEqualTo("rejected/malformed");
    }

    @Test
    void aCommaThatMayMarkThousandsIsNotGuessed() {
        assertThat(Stream.of("1,500", "1,500 sccm", "1,5", "0,500", "9,500").map(typed -> accept(RATE, typed)))
                .containsExactly("rejected/malformed", "rejected/malformed", "1.5", "0.5", "9.5");
    }

    @Test
    void rangesChoicesAndFlags() {
        Point gate = Point.choice("gate", List.of("open", "closed"), "");

        assertThat(Stream.of("100", "100.01", "\u22121").map(typed -> accept(SETPOINT, typed)))
                .containsExactly("100", "rejected/out_of_range", "rejected/out_of_range");
        assertThat(accept(Point.integer("delay", "s", ""), "1.5")).isEqualTo("rejected/out_of_range");
        assertThat(Stream.of(" CLOSED ", "ajar").map(typed -> accept(gate, typed)))
                .containsExactly("closed", "rejected/out_of_range");
        assertThat(Stream.of("ON", "0", "maybe").map(typed -> accept(Point.flag("force", ""), typed)))
                .containsExactly("true", "false", "rejected/malformed");
    }

    @Property(seed = "1", tries = 2000)
    void noTextGetsANumberPastTheRange(
            @ForAll @Chars({'0', '1', '9', '.', ',', '-', '+', 'e', ' ', '%'}) @StringLength(max = 8) String typed) {
        String verdict = accept(SETPOINT, typed);

        assertThat(verdict.startsWith("rejected")
                        || (Double.parseDouble(verdict) >= 0 && Double.parseDouble(verdict) <= 100))
                .isTrue();
    }
}
