package dev.meterwire.importer;

import static dev.meterwire.importer.TableImportTest.imported;
import static dev.meterwire.importer.TableImportTest.points;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.testing.Program;
import dev.meterwire.yaml.ConfigException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveInputStream;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WorkbookImportTest {
    private static byte[] workbook() throws IOException {
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        try (Workbook book = new Workbook(file, "test", null)) {
            book.newWorksheet("Revisions").value(0, 0, "First issue");
            Worksheet sheet = book.newWorksheet("Input registers");
            sheet.value(2, 1, "Address");
            sheet.value(2, 2, "Name");
            sheet.value(2, 4, "Scale");
            sheet.value(4, 1, 100.0);
            sheet.value(4, 2, "Level");
            sheet.value(4, 4, 0.001);
            sheet.value(5, 1, 101);
            sheet.value(5, 2, "Unsaved");
            sheet.formula(5, 4, "1/10");
        }
        return file.toByteArray();
    }

    private static byte[] withSheetsChanged(UnaryOperator<String> change) throws IOException {
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        try (ZipArchiveInputStream in = new ZipArchiveInputStream(new ByteArrayInputStream(workbook()));
                ZipOutputStream out = new ZipOutputStream(file)) {
            for (ZipArchiveEntry entry = in.getNextEntry(); entry != null; entry = in.getNextEntry()) {
                String xml = new String(in.readAllBytes(), UTF_8);
                out.putNextEntry(new ZipEntry(entry.getName()));
                out.write((xml.contains("<sheetData>") ? change.apply(xml) : xml).getBytes(UTF_8));
            }
        }
        return file.toByteArray();
    }

    @Test
    void everySheetIsReadOrNamed() throws IOException {
        ProfileImport profile = imported(workbook(), ImportOptions.NONE);

        assertThat(points(profile)).containsExactly("level: {input: 100, scale: 0.001}");
        assertThat(profile.notes())
                .contains(
                        "left out: the sheet 'Revisions': it has no row of headings",
                        "left out: Input registers!6 'Unsaved': '=1/10' is not a scale");
    }

    @Test
    void aWorkbookThatUnpacksHugelyIsRefused() throws IOException {
        byte[] small = withSheetsChanged(xml -> xml + " ".repeat(XlsxFile.MAX_UNPACKED / 2));

        assertThat(small.length).isLessThan(50_000);
        assertThatThrownBy(() -> imported(small, ImportOptions.NONE)).hasMessageContaining("limit of 8 MiB");
    }

    @Test
    void soIsOneThatNamesAColumnFarBeyondTheLast() throws IOException {
        byte[] wide = withSheetsChanged(xml -> xml.replace("r=\"B5\"", "r=\"ZZZZZZ5\""));

        assertThatThrownBy(() -> imported(wide, ImportOptions.NONE)).hasMessageContaining("damaged");
    }

    @Test
    void aWorkbookCannotPullInAnotherFile(@TempDir Path folder) throws IOException {
        Path other = Files.writeString(folder.resolve("other.txt"), "200");
        byte[] linked = withSheetsChanged(xml -> xml.replace("<v>100.0</v>", "<v>&other;</v>")
                .replace(
                        "<worksheet",
                        "<!DOCTYPE worksheet [<!ENTITY other SYSTEM '" + other.toUri() + "'>]><worksheet"));

        assertThatThrownBy(() -> imported(linked, ImportOptions.NONE)).isInstanceOf(ConfigException.class);
    }

    @Property(seed = "1", tries = 40)
    void aDamagedSheetIsReadOrRefusedInWords(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        byte[] damaged = withSheetsChanged(xml -> {
            int at = xml.indexOf("<sheetData>")
                    + random.nextInt(xml.indexOf("</sheetData>") - xml.indexOf("<sheetData>"));
            return xml.substring(0, at) + "9Z<\"-".charAt(random.nextInt(5)) + xml.substring(at + random.nextInt(2));
        });

        try {
            assertThat(imported(damaged, ImportOptions.NONE).points()).isPositive();
        } catch (ConfigException refused) {
            assertThat(refused).hasMessageNotContaining("Exception");
        }
    }

    @Test
    @Tag("interop")
    void anotherWritersWorkbookIsRead(@TempDir Path folder) throws IOException {
        try (Program python = Program.start(folder, "/usr/bin/python3", "-c", """
                import openpyxl
                book = openpyxl.Workbook()
                for row in [['Map'], [], ['Register', 'Name', 'Type', 'Scale', 'Writable'], [40003, 'Level', 'S16', 0.1, True]]:
                    book.active.append(row)
                book.save('map.xlsx')
                """)) {
            assertThat(python.exitStatus()).as(python.err()).isZero();
        }

        assertThat(points(ProfileImport.of(folder.resolve("map.xlsx"), ImportOptions.NONE)))
                .containsExactly("level: {holding: 2, type: int16, scale: 0.1, writable: true}");
    }
}
