package dev.meterwire.importer;

import dev.meterwire.yaml.ConfigException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** Reads a table saved as text. Its separator and code page are those with which the most headings make sense. */
final class CsvFile {
    private static final String SEPARATORS = ";,\t|";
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
            for (char separator : SEPARATORS.toCharArray()) {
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
                .get();
        List<Sheet.Row> rows = new ArrayList<>();
        try (CSVParser parser =
                CSVParser.parse(text, format.builder().setLenientEof(false).get())) {
            collect(file, parser, rows);
        } catch (IOException | UncheckedIOException openQuote) {
            // A quote that never closes would swallow every row after it, so then quotes are taken as plain text.
            rows.clear();
            try (CSVParser parser =
                    CSVParser.parse(text, format.builder().setQuote(null).get())) {
                collect(file, parser, rows);
            } catch (IOException impossible) {
                throw new UncheckedIOException(impossible);
            }
        }
        return new Sheet("", rows, separator == ';');
    }

    private static void collect(Path file, CSVParser parser, List<Sheet.Row> rows) {
        for (CSVRecord record : parser) {
            Sheet.Row row = Sheet.Row.of(record.getRecordNumber(), Arrays.asList(record.values()));
            if (!row.filled().isEmpty()) {
                rows.add(row);
            }
            if (rows.size() > Sheet.MAX_ROWS) {
                throw new ConfigException(file + ": more rows than the limit of " + Sheet.MAX_ROWS);
            }
        }
    }
}
