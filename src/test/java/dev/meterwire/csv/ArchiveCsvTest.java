package dev.meterwire.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.csv.ArchiveCsv.Dialect;
import dev.meterwire.event.ArchiveRecord;
import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchiveCsvTest {
    private static final List<Point> POINTS = List.of(
            Point.number("volume", "m³/h", "A reading of the same name"),
            Point.number("volume", "m³", "Volume").as(Point.Role.ARCHIVE));

    @Test
    void aRussianSpreadsheetGetsSemicolonsAndDecimalCommas() {
        List<ArchiveRecord> records = List.of(record(14, "volume", Value.of(-123456791.125)));

        assertThat(csv(records, Dialect.of(Locale.forLanguageTag("ru"))))
                .startsWith("\uFEFFdevice;kind;period;volume (m³);quality\r\n")
                .endsWith("inlet;hourly;2026-12-20 14:00;-123456791,125;\r\n");
        assertThat(csv(records, Dialect.of(Locale.US))).endsWith("inlet,hourly,2026-12-20 14:00,-123456791.125,\r\n");
    }

    @Test
    void aFaultIsAnEmptyCellWithItsCause() {
        List<ArchiveRecord> records = List.of(
                record(1, "volume", Value.fault(Quality.SENSOR_FAULT)),
                record(2, "temperature", new Value.Substituted(20)));

        assertThat(csv(records, Dialect.COMMA).lines().skip(1))
                .containsExactly(
                        "inlet,hourly,2026-12-20 01:00,,,volume=sensor_fault",
                        "inlet,hourly,2026-12-20 02:00,,20,temperature=substituted");
    }

    @Test
    void aPeriodThatWasReadAgainStandsOnceWithItsNewestValues() {
        List<ArchiveRecord> records = List.of(
                record(2, "volume", Value.of(1)), record(1, "volume", Value.of(2)), record(2, "volume", Value.of(3)));

        assertThat(csv(records, Dialect.COMMA).lines().skip(1))
                .containsExactly("inlet,hourly,2026-12-20 01:00,2,", "inlet,hourly,2026-12-20 02:00,3,");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {"=1+1|'=1+1", "` @SUM(A1)`|' @SUM(A1)", "-2|'-2", "a;=b|\"a;=b\"", "+\"x\"|\"'+\"\"x\"\"\""})
    void textStaysText(String text, String cell) {
        assertThat(csv(List.of(record(1, "note", Value.of(text))), Dialect.COMMA))
                .endsWith("01:00," + cell + ",\r\n");
    }

    private static ArchiveRecord record(int hour, String point, Value value) {
        return new ArchiveRecord(
                "inlet", "hourly", LocalDateTime.of(2026, 12, 20, hour, 0), 0, Map.of(point, value), "");
    }

    private static String csv(List<ArchiveRecord> records, Dialect dialect) {
        return new String(ArchiveCsv.of(records, POINTS, dialect), UTF_8);
    }
}
