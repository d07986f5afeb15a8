package dev.meterwire.line.link;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GreetingTest {
    private static Greeting.Fit fit(String greeting, String said) {
        return Greeting.parse(greeting)
                .orElseThrow()
                .fit(said.translateEscapes().getBytes(ISO_8859_1));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "site-1 | site | STARTED",
                "site-1 | site-1 | WHOLE",
                "site-1 | site-1\\r\\n | ENDED",
                "site-1 | \\r\\nsite-1\\0 | ENDED",
                "site-1 | site-12 | NONE",
                "site-1 | site-1-b | NONE",
                "site-1 | SITE-1 | NONE",
                "AT$IMEI=868204005647838 | AT$IMEI=868204005647838,TYP=ATM,CSQ=17 | ENDED",
                "0102FF | \\1\\2\\377 | WHOLE",
                "0102FF | 0102FF | WHOLE",
                "hex:01 02 ff | \\1\\2\\377\\n | ENDED",
                "0x01, 0x02 | \\1\\2 | WHOLE",
                "01-02 | \\1\\2\\3 | NONE"
            })
    void whatACallerSaysFitsOnlyItsOwnGreeting(String greeting, String said, Greeting.Fit fit) {
        assertThat(fit(greeting, said)).isEqualTo(fit);
    }

    @Test
    void aModemsPasswordIsNotShown() {
        assertThat(Greeting.show("AT$IMEI=1,PSW=5492,TYP=ATM,\n".getBytes(US_ASCII)))
                .isEqualTo("AT$IMEI=1,PSW=***,TYP=ATM,");
    }

    @Property(seed = "13", tries = 1000)
    void whatIsLoggedOfAStrangerCanBeCopiedAsItsGreeting(@ForAll long seed) {
        Random random = new Random(seed);
        byte[] said = new byte[1 + random.nextInt(40)];
        int oddBytesInTen = random.nextInt(3) * random.nextInt(6);
        IntStream.range(0, said.length)
                .forEach(at -> said[at] =
                        (byte) (random.nextInt(10) < oddBytesInTen ? random.nextInt() : ' ' + random.nextInt(95)));

        String shown = Greeting.show(said);
        assertThat(shown).matches("[ -~]+");
        assertThat(Greeting.parse(shown).orElseThrow().fit(said)).as(shown).isGreaterThanOrEqualTo(Greeting.Fit.WHOLE);
    }
}
