package dev.meterwire.yaml;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class YamlTextTest {
    @Property(seed = "1")
    void anyTextReadsBackAsItWas(@ForAll @StringLength(max = 20) String text) {
        assertReadsBack(text);
    }

    @Property(seed = "2")
    void soDoesTextThatIsFullOfSyntax(
            @ForAll @Chars({'$', '{', '}', 'a', ':', '-', ' ', '#', '"', '\\', '\n', '~'}) @StringLength(max = 8)
                    String text) {
        assertReadsBack(text);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"${HOME}", "$${HOME}", "${A:-b}", "null", "tcp://[::1]:4001", "\\\\.\\COM10", "a\nlines: []"})
    void soDoesTextThatWouldMeanSomething(String text) {
        assertReadsBack(text);
    }

    private static void assertReadsBack(String text) {
        Section file = YamlFile.parse(
                "key: " + YamlText.scalar(text) + " " + YamlText.comment(text), Path.of("a.yaml"), Map.of());

        assertThat(file.entries()).containsOnlyKeys("key");
        assertThat(file.require("key").verbatim()).isEqualTo(text);
    }
}
