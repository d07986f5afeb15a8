package dev.meterwire.importer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.meterwire.event.Value;
import dev.meterwire.yaml.ConfigException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.jspecify.annotations.Nullable;

/** Reads the sheets of a workbook, once it is known not to unpack to more than a small heap can hold. */
final class XlsxFile {
    static final int MAX_UNPACKED = 8 << 20;
    private static final int MAX_PARTS = 1000;

    /** The reader makes room for every cell up to the column that a row names, and a sheet ends at column XFD. */
    private static final Pattern BEYOND_THE_LAST_COLUMN =
            Pattern.compile("\\sr\\s*=\\s*[\"'](?![A-Z]{0,3}\\d{1,7}[\"'])");

    private final Path file;
    private int rowCount;

    private XlsxFile(Path file) {
        this.file = file;
    }

    static List<Sheet> read(Path file) {
        XlsxFile workbook = new XlsxFile(file);
        try {
            workbook.measure();
            return workbook.sheets();
        } catch (ConfigException refused) {
            throw refused;
        } catch (IOException | RuntimeException damaged) {
            throw workbook.error("it is damaged, or is no XLSX workbook; save it again as XLSX or CSV");
        }
    }

    /** Unpacks every part, since the sizes that a ZIP file declares may be false. */
    private void measure() throws IOException {
        try (ZipFile zip = new ZipFile(file.toFile(), ISO_8859_1)) {
            if (zip.size() > MAX_PARTS) {
                throw error("it has more parts than the limit of " + MAX_PARTS);
            }
            Set<String> names = new HashSet<>();
            int left = MAX_UNPACKED;
            for (ZipEntry entry : Collections.list(zip.entries())) {
                try (InputStream in = zip.getInputStream(entry)) {
                    byte[] part = in.readNBytes(left + 1);
                    left -= part.length;
                    if (left < 0) {
                        throw error("it unpacks to more than the limit of 8 MiB; save the table alone, or as CSV");
                    }
                    String xml = new String(part, ISO_8859_1).replace("\0", "");
                    if (!names.add(entry.getName())
                            || (xml.contains("sheetData")
                                    && BEYOND_THE_LAST_COLUMN.matcher(xml).find())) {
                        throw new IOException("no spreadsheet writes this");
                    }
                }
            }
        }
    }

    private List<Sheet> sheets() throws IOException {
        List<Sheet> sheets = new ArrayList<>();
        try (ReadableWorkbook book = new ReadableWorkbook(file.toFile(), new ReadingOptions(false, true))) {
            for (org.dhatim.fastexcel.reader.Sheet sheet : book.getSheets().toList()) {
                try (Stream<Row> rows = sheet.openStream()) {
                    sheets.add(new Sheet(Cells.clean(sheet.getName()), rows(rows.iterator()), false));
                }
            }
        }
        return sheets;
    }

    private List<Sheet.Row> rows(Iterator<Row> stored) {
        List<Sheet.Row> rows = new ArrayList<>();
        while (stored.hasNext()) {
            Row next = stored.next();
            Sheet.Row row = Sheet.Row.of(
                    next.getRowNum(),
                    IntStream.range(0, Math.min(next.getCellCount(), Sheet.MAX_COLUMNS))
                            .mapToObj(column -> text(next.getCell(column)))
                            .toList());
            if (!row.filled().isEmpty()) {
                rows.add(row);
                if (++rowCount > Sheet.MAX_ROWS) {
                    throw error("more rows than the limit of " + Sheet.MAX_ROWS);
                }
            }
        }
        return rows;
    }

    /** A formula gives the value that it had when the file was saved. Without one it must not pass for an empty cell. */
    private static String text(@Nullable Cell cell) {
        if (cell == null) {
            return "";
        }
        if (cell.getValue() instanceof Number number) {
            return Value.of(number.doubleValue()).display();
        }
        String text = cell.getType() == CellType.ERROR ? String.valueOf(cell.getRawValue()) : cell.getText();
        return text.isEmpty() && cell.getFormula() != null && cell.getValue() == null ? "=" + cell.getFormula() : text;
    }

    private ConfigException error(String message) {
        return new ConfigException(file + ": " + message);
    }
}
