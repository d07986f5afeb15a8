package dev.meterwire.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.event.Reading;
import dev.meterwire.event.Value;
import dev.meterwire.store.Store;
import dev.meterwire.store.StoreConfig;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HistoryCommandTest {
    private static final long START = Instant.parse("2026-12-20T11:00:00Z").toEpochMilli();

    @TempDir
    Path folder;

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    private int history(String agent, String arguments) throws IOException {
        Path config = Files.writeString(
                folder.resolve("site.yaml"),
                "agent: {id: a, " + agent
                        + "}\nlines: [{id: gas, port: /dev/null, baud: 19200, devices: [{id: argon, model: rrg12, address: 1}]}]\n");
        List<String> call = new ArrayList<>(List.of("history", "-c", config.toString(), "argon"));
        Stream.of(arguments.split(" ", -1))
                .map(word -> word.replace("DIR", folder.toString()))
                .forEach(call::add);
        return Main.commandLine()
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(err, true))
                .execute(call.toArray(String[]::new));
    }

    private Store storeWithTwoReadings() {
        Store store = Store.open(
                StoreConfig.in(folder.resolve("data")), Set.of(), () -> Instant.ofEpochMilli(START), status -> {});
        store.append(new Reading("argon", 1, START, Map.of("flow", Value.of(10))));
        store.append(new Reading("argon", 2, START + 1, Map.of("flow", Value.of(90))));
        store.committed().await();
        return store;
    }

    @Test
    void itExportsWithARunningStoreAndWithout() throws IOException {
        try (Store running = storeWithTwoReadings()) {
            assertThat(history("", "--csv comma --step 1h --points flow")).isZero();
        }
        assertThat(out.toString().lines()).hasSize(2).last().asString().endsWith(",10,50,90,90,2");

        assertThat(history("", "-o DIR/argon.XLSX")).isZero();
        assertThat(Files.readAllBytes(folder.resolve("argon.XLSX"))).startsWith('P', 'K');
        assertThat(err.toString()).contains("exported 1 row,", "exported 2 rows,");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "'' | --points flwo | did you mean",
                "'' | --from yesterday | from must be a time like",
                "'' | --step 5 | step must be raw, or a time",
                "'' | -o DIR/site.yaml | exists; give another name",
                "data_dir: elsewhere | --step 1m | there is no store in",
                "history: off | --step 1m | agent.history is off",
                "history: {readings: off, minutes: 0, hours: false} | --step 1m | agent.history is off",
                "history: {minuts: 2d} | --step 1m | minutes",
                "history: {minutes: soon} | --step 1m | agent.history.minutes",
            })
    void aMistakeIsNamed(String agent, String arguments, String message) throws IOException {
        storeWithTwoReadings().close();

        assertThat(history(agent, arguments)).isNotZero();
        assertThat(err.toString()).contains(message);
    }
}
