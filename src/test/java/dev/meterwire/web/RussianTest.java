package dev.meterwire.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.event.AlarmStatus;
import dev.meterwire.event.Exchanged;
import dev.meterwire.event.Keyword;
import dev.meterwire.event.LineStatus;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reason;
import dev.meterwire.testing.Matches;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What the console says, it can say in Russian. */
class RussianTest {
    private static final Path CONSOLE = Path.of("src/main/resources/dev/meterwire/web/console");

    @Test
    void everySentenceIsTranslatedAndNoOther() throws IOException {
        Set<String> said = new HashSet<>();
        try (Stream<Path> files = Files.walk(CONSOLE)) {
            for (Path file :
                    files.filter(path -> path.toString().endsWith(".js")).toList()) {
                said.addAll(Matches.of("\\bt\\('([^']+)'", Files.readString(file)));
            }
        }

        assertThat(keys("ru.js", "sentences")).containsExactlyInAnyOrderElementsOf(said);
    }

    @Test
    void everyStateResultAndCauseIsTranslated() throws IOException {
        List<String> keywords = Stream.<Keyword[]>of(
                        Quality.values(),
                        Reason.values(),
                        Outcome.Status.values(),
                        Origin.Kind.values(),
                        Exchanged.Ending.values(),
                        AlarmStatus.State.values(),
                        AlarmStatus.Severity.values(),
                        LineStatus.State.values())
                .flatMap(Stream::of)
                .map(Keyword::keyword)
                .toList();

        assertThat(keys("ru.js", "keywords")).containsAll(keywords);
    }

    private static Set<String> keys(String file, String dictionary) throws IOException {
        String text = Files.readString(CONSOLE.resolve("words").resolve(file));
        int start = text.indexOf("export const " + dictionary);
        return Matches.of("(?m)^  '?((?<=')[^']+|\\w+)'?:", text.substring(start, text.indexOf("\n};", start)));
    }
}
