package dev.meterwire.importer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.meterwire.event.Typed;
import dev.meterwire.runtime.Words;
import dev.meterwire.yaml.ConfigException;
import dev.meterwire.yaml.TextFile;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * A profile that was made from a register table.
 *
 * @param notes what was assumed, and each row that was left out; the YAML has them too, as comments
 * @param points how many it has
 */
public record ProfileImport(String yaml, List<String> notes, int points) {
    private static final String ZIP = "PK\u0003\u0004";
    private static final String OLD_OFFICE = "\u00D0\u00CF\u0011\u00E0";

    public ProfileImport {
        notes = List.copyOf(notes);
    }

    /**
     * Reads CSV, XLSX or Home Assistant's YAML, whatever the file's name is.
     *
     * @throws ConfigException if the file cannot be read, is past a limit, or gives no point
     */
    public static ProfileImport of(Path file, ImportOptions options) {
        byte[] bytes = bytes(file);
        String start = new String(bytes, 0, Math.min(bytes.length, 200), ISO_8859_1);
        ProfileDraft draft = new ProfileDraft();
        if (start.startsWith(OLD_OFFICE)
                || start.contains("opendocument")
                || start.matches("(?s)(%PDF|\\W*<[?!a-zA-Z]).*")) {
            throw new ConfigException(
                    file + ": this kind of file cannot be read (XLS, ODS, PDF, HTML, XML, or a workbook"
                            + " with a password); save the table as XLSX or CSV");
        }
        if (start.startsWith(ZIP)) {
            readSheets(file, XlsxFile.read(file), options, draft);
            return draft.finish(file, options);
        }
        String text = TextFile.read(file);
        if (HomeAssistantImport.recognises(text)) {
            new HomeAssistantImport(draft).read(file, text, options);
        } else {
            readSheets(file, List.of(CsvFile.read(file, text, bytes)), options, draft);
        }
        return draft.finish(file, options);
    }

    private static void readSheets(Path file, List<Sheet> sheets, ImportOptions options, ProfileDraft draft) {
        boolean found = false;
        for (Sheet sheet : sheets) {
            if (new TableImport(sheet, options, draft).read()) {
                found = true;
            } else if (!sheet.rows().isEmpty()) {
                draft.leaveOut("the sheet " + Typed.quote(sheet.name()), "", "it has no row of headings");
            }
        }
        if (!found) {
            throw new ConfigException(file + ": no row of headings was found. One column must be headed Address, "
                    + "Register or Адрес, and another Name, Type, Имя, Тип or the like");
        }
    }

    /** No more than the limit of a text file and a byte, which is enough to tell what it is. */
    private static byte[] bytes(Path file) {
        if (!Files.isRegularFile(file)) {
            throw new ConfigException(
                    file + (Files.exists(file) ? ": it is not a plain file" : ": there is no such file"));
        }
        try (InputStream in = Files.newInputStream(file)) {
            if (Files.size(file) > XlsxFile.MAX_UNPACKED) {
                throw new ConfigException(
                        file + ": it is larger than the limit, which is 8 MiB for XLSX and 1 MiB for text");
            }
            return in.readNBytes(TextFile.MAX_BYTES + 1);
        } catch (IOException e) {
            throw new ConfigException(file + ": cannot be read: " + Words.cause(e));
        }
    }
}
