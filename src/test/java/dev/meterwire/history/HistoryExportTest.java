package dev.meterwire.history;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.csv.ArchiveCsv;
import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Value;
import dev.meterwire.store.History;
import dev.meterwire.store.HistoryQuery;
import dev.meterwire.store.Store;
import dev.meterwire.store.StoreConfig;
import dev.meterwire.testing.Program;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HistoryExportTest {
    private static final long START = Instant.parse("2026-12-20T11:00:00Z").toEpochMilli();
    private static final List<Point> POINTS = List.of(Point.number("flow", "%", ""));

    @TempDir
    Path folder;

    @BeforeEach
    void fill() {
        try (Store store =
                Store.open(StoreConfig.in(folder), Set.of(), () -> Instant.ofEpochMilli(START), status -> {})) {
            store.addHistory(Stream.of(
                            reading("argon", 250, Value.of(1.5), "open"),
                            reading("argon", 1000, Value.of(-2.5), "=1+1"),
                            reading("argon", 120_000, Value.fault(Quality.SENSOR_FAULT), "closed"),
                            reading("argon", 300_000, Value.of(4), "closed"),
                            reading("neon", 0, Value.of(7), "open")))
                    .await();
        }
    }

    private static Reading reading(String device, long after, Value flow, String gate) {
        return new Reading(device, after, START + after, new TreeMap<>(Map.of("flow", flow, "gate", Value.of(gate))));
    }

    private HistoryExport export(Duration step, String... devices) {
        List<HistoryExport.Part> parts = Stream.of(devices)
                .map(device -> new HistoryExport.Part(
                        new HistoryQuery(device, List.of(), START - 3_600_000, Long.MAX_VALUE), POINTS))
                .toList();
        return new HistoryExport(History.of(StoreConfig.in(folder)), parts, step, ZoneId.of("Europe/Moscow"));
    }

    private static List<String> csv(HistoryExport export, ArchiveCsv.Dialect dialect) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        export.writeCsv(out, dialect);
        return out.toString(UTF_8).lines().toList();
    }

    @Test
    void readingsOfSeveralDevicesShareTheirColumns() throws IOException {
        assertThat(csv(export(null, "argon", "neon"), ArchiveCsv.Dialect.SEMICOLON))
                .containsExactly(
                        "\uFEFFdevice;time;ts;flow (%);gate;quality",
                        "argon;2026-12-20 14:00:00;1797764400250;1,5;open;",
                        "argon;2026-12-20 14:00:01;1797764401000;-2,5;'=1+1;",
                        "argon;2026-12-20 14:02:00;1797764520000;;closed;flow=sensor_fault",
                        "argon;2026-12-20 14:05:00;1797764700000;4;closed;",
                        "neon;2026-12-20 14:00:00;1797764400000;7;open;");
    }

    @Test
    void aStepHasEachFigureAndTheStatesAtItsEnd() throws IOException {
        assertThat(csv(export(Duration.ofMinutes(1), "argon"), ArchiveCsv.Dialect.COMMA))
                .containsExactly(
                        "\uFEFFdevice,time,ts,flow min (%),flow mean (%),flow max (%),flow last (%),flow count,gate",
                        "argon,2026-12-20 14:00:00,1797764400000,-2.5,-0.5,1.5,-2.5,2,'=1+1",
                        "argon,2026-12-20 14:02:00,1797764520000,,,,,,closed",
                        "argon,2026-12-20 14:05:00,1797764700000,4,4,4,4,1,closed");
    }

    @Test
    void rowsPastTheEndOfASheetGoOnInTheNext() throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        assertThat(export(null, "argon").writeXlsx(out, 4)).isEqualTo(4);

        try (ReadableWorkbook book = new ReadableWorkbook(new ByteArrayInputStream(out.toByteArray()))) {
            assertThat(book.getFirstSheet().read()).hasSize(4);
            assertThat(book.findSheet("History 2").orElseThrow().read())
                    .extracting(row -> row.getCellText(4))
                    .containsExactly("gate", "closed");
        }
    }

    @Test
    @Tag("interop")
    void anotherReaderFindsTypedCells() throws IOException {
        try (OutputStream out = Files.newOutputStream(folder.resolve("history.xlsx"))) {
            export(null, "argon").writeXlsx(out);
        }
        String script = """
                import openpyxl
                for row in openpyxl.load_workbook('history.xlsx').active.iter_rows(min_row=2, max_row=4):
                    print(*(f'{cell.data_type}:{cell.value}' for cell in row))
                """;

        try (Program python = Program.start(folder, "/usr/bin/python3", "-c", script)) {
            assertThat(python.exitStatus()).isZero();
            assertThat(python.out().lines())
                    .containsExactly(
                            "s:argon d:2026-12-20 14:00:00.250000 n:1797764400250 n:1.5 s:open n:None",
                            "s:argon d:2026-12-20 14:00:01 n:1797764401000 n:-2.5 s:=1+1 n:None",
                            "s:argon d:2026-12-20 14:02:00 n:1797764520000 n:None s:closed s:flow=sensor_fault");
        }
    }
}
