package dev.meterwire.importer;

import dev.meterwire.yaml.ConfigException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;

/** Reads a table saved as text. Its separator and code page are those with which the most headings make sense. */
final class CsvFile {
    private static final List<Character> SEPARATORS = List.of(';', ',', '\t', '|');
    private static final Charset CYRILLIC = Charset.forName("windows-1251");
    private static final Charset WESTERN = Charset.forName("windows-1252");
    private static final Pattern CYRILLIC_WORD = Pattern.compile("\\p{IsCyrillic}{3}|(?<![a-zA-Z])[А-я](?![a-zA-Z])");

    private CsvFile() {}

    /**
     * @param text as {@link dev.meterwire.yaml.TextFile} decodes it
     * @param bytes the same, not decoded
     */
    static Sheet read(Path file, String text, byte[] bytes) {
        Sheet best = new Sheet("", List.of(), false);
        int mostHeadings = -1;
        for (String decoded : decodings(text, bytes)) {
            for (char separator : SEPARATORS) {
                Sheet sheet = split(file, decoded, separator);
                int headings =
                        sheet.rows().stream().mapToInt(Header::score).max().orElse(0);
                if (headings > mostHeadings) {
                    best = sheet;
                    mostHeadings = headings;
                }
            }
        }
        return best;
    }

    /** A file that is not Unicode was taken as Windows-1251, but Excel also saves in the code pages of DOS and the West. */
    private static List<String> decodings(String text, byte[] bytes) {
        boolean eightBits =
                text.chars().anyMatch(c -> c > 127) && Arrays.equals(high(text.getBytes(CYRILLIC)), high(bytes));
        if (!eightBits) {
            return List.of(text);
        }
        return List.of(
                CYRILLIC_WORD.matcher(text).find() ? text : new String(bytes, WESTERN),
                new String(bytes, Charset.forName("IBM866")),
                new String(bytes, Charset.forName("KOI8-R")));
    }

    private static byte[] high(byte[] bytes) {
        byte[] high = new byte[bytes.length];
        int count = 0;
        for (byte next : bytes) {
            if (next < 0) {
                high[count++] = next;
            }
        }
        return Arrays.copyOf(high, count);
    }

    private static Sheet split(Path file, String text, char separator) {
        CSVFormat format = CSVFormat.EXCEL
                .builder()
                .setDelimiter(separator)
                .setIgnoreSurroundingSpaces(true)
                .setLenientEof(false)
                .setTrailingData(false)
                .get();
        // A quote that is never closed would swallow the rows after it, so then each line is read by itself.
        List<Sheet.Row> rows = rows(text, format, 0).orElseGet(() -> lineByLine(text, format));
        if (rows.size() > Sheet.MAX_ROWS) {
            throw new ConfigException(file + ": more rows than the limit of " + Sheet.MAX_ROWS);
        }
        return new Sheet("", rows, separator == ';');
    }

    private static List<Sheet.Row> lineByLine(String text, CSVFormat format) {
        CSVFormat withoutQuotes = format.builder().setQuote(null).get();
        List<String> lines = text.lines().toList();
        return IntStream.range(0, lines.size())
                .filter(at -> !lines.get(at).isBlank())
                .mapToObj(at -> rows(lines.get(at), format, at).or(() -> rows(lines.get(at), withoutQuotes, at)))
                .flatMap(rows -> rows.orElseThrow().stream())
                .limit(Sheet.MAX_ROWS + 1)
                .toList();
    }

    /** Empty if its quotes do not pair up. */
    private static Optional<List<Sheet.Row>> rows(String text, CSVFormat format, int rowsBefore) {
        try (CSVParser parser = CSVParser.parse(text, format)) {
            return Optional.of(parser.stream()
                    .map(record -> Sheet.Row.of(rowsBefore + record.getRecordNumber(), Arrays.asList(record.values())))
                    .filter(row -> !row.filled().isEmpty())
                    .limit(Sheet.MAX_ROWS + 1)
                    .toList());
        } catch (IOException | UncheckedIOException unpaired) {
            return Optional.empty();
        }
    }
}
