package dev.meterwire.importer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.device.ByteOrder;
import dev.meterwire.device.Models;
import dev.meterwire.yaml.ConfigException;
import dev.meterwire.yaml.YamlFile;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableImportTest {
    private static final String RUSSIAN = """
            Карта регистров;;;;;

            Адрес;Имя;Тип;Множитель;Ед. изм.;Доступ
            40001;Температура газа;INT16;0,1;°C;R
            ;;;;;
            40002;Flow rate;Float;;m3/h;Чтение
            40004;Setpoint;UINT16;1;%;Чтение/запись
            """;

    /** Imports the bytes, and sees that the agent takes the profile and that its comments hold every note. */
    static ProfileImport imported(byte[] content, ImportOptions options) throws IOException {
        Path file = Files.write(Files.createTempFile("table", ""), content);
        try {
            ProfileImport profile = ProfileImport.of(file, options);
            Files.writeString(file, profile.yaml());
            Models.find("modbus").orElseThrow().configure(1, YamlFile.parse("profile: '" + file + "'", file, Map.of()));
            assertThat(profile.yaml().lines().filter(line -> line.startsWith("#")))
                    .hasSize(profile.notes().size() + 1);
            return profile;
        } finally {
            Files.delete(file);
        }
    }

    static ProfileImport imported(String text) throws IOException {
        return imported(text.getBytes(UTF_8), ImportOptions.NONE);
    }

    static List<String> points(ProfileImport profile) {
        return profile.yaml()
                .lines()
                .filter(line -> line.startsWith("  "))
                .map(String::strip)
                .toList();
    }

    @ParameterizedTest
    @CsvSource({"windows-1251, ;", "UTF-8, |", "UTF-16, '\t'", "x-UTF-16LE-BOM, ;", "IBM866, ;", "KOI8-R, ;"})
    void aTableIsTheSameHoweverItIsSaved(String encoding, String separator) throws IOException {
        byte[] saved = RUSSIAN.replace(";", separator).replace("\n", "\r\n").getBytes(Charset.forName(encoding));

        assertThat(points(imported(saved, ImportOptions.NONE)))
                .containsExactly(
                        "temperatura_gaza: {holding: 0, type: int16, scale: 0.1, unit: \"°C\", description: \"Температура газа\"}",
                        "flow_rate: {holding: 1, type: float32, unit: m3/h}",
                        "setpoint: {holding: 3, unit: \"%\", writable: true}");
    }

    @Test
    void lengthsOfAnUnknownUnitAreToldByTheAddressesOrNamedAsAssumed() throws IOException {
        assertThat(points(imported("Address;Name;Type;Size\n0;Flow;Float;4\n2;Level;Int;2\n")))
                .containsExactly("flow: {holding: 0, type: float32}", "level: {holding: 2, type: int16}");
        assertThat(imported("Address;Name;Type;Size\n0;Flow;Float;4\n10;Level;Float;4\n")
                        .notes())
                .anyMatch(note -> note.contains("the lengths count registers"));
    }

    @Test
    void aNumberBelowTheCoilsIsNotTakenForOne() throws IOException {
        ProfileImport profile =
                imported("Address;Name;Type\nCoils\n0;Pump;BOOL\nMeasurements\n5;Flow;Float\n7;Mode;U16\n");

        assertThat(points(profile)).noneMatch(point -> point.startsWith("flow"));
        assertThat(profile.notes())
                .anyMatch(note -> note.startsWith("left out: row 5") && note.contains("a coil is one bit"))
                .anyMatch(note -> note.startsWith("assumed: a coil is one bit") && note.contains("row 6"));
    }

    @Test
    void addressesThatMayBeHexadecimalAreNamedAsAssumed() throws IOException {
        assertThat(imported("Address;Name\n0000;Flow\n0010;Level\n").notes())
                .anyMatch(note -> note.contains("the addresses are decimal"));
    }

    @Test
    void ofSeveralExponentsWithOneNameAPointTakesTheNearest() throws IOException {
        String table = "Address;Name;Type;Scale\n0;W;S16;W_SF\n1;W_SF;S16;\n50;W;S16;W_SF\n51;W_SF;S16;\n";

        assertThat(points(imported(table)))
                .contains(
                        "w: {holding: 0, type: int16, exponent: w_sf}",
                        "w_2: {holding: 50, type: int16, exponent: w_sf_2}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            INT16 x10    | left out
            UINT16 / 100 | left out
            Float (0,1)  | left out
            signed 16.16 | left out
            UINT16[4]    | left out
            INT32-M10K   | assumed
            """)
    void whatATypeSaysBeyondItselfIsNamed(String type, String verdict) throws IOException {
        assertThat(imported("Address;Name;Type\n0;Flow;U16\n1;Level;" + type + "\n")
                        .notes())
                .anyMatch(note -> note.startsWith(verdict) && note.contains(type));
    }

    @Test
    void aWesternFileKeepsItsSigns() throws IOException {
        byte[] saved = "Address,Name,Unit\n0,Größe,m³\n".getBytes(Charset.forName("windows-1252"));

        assertThat(points(imported(saved, ImportOptions.NONE)))
                .containsExactly("grosse: {holding: 0, unit: \"m³\", description: \"Größe\"}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Address;Type           | 0x1F;U16              | holding: 31
            Address (hex);Type     | 0010;WORD             | holding: 16
            Address;Type           | 00A0;S32              | holding: 160, type: int32
            Address;Scale          | １２;<b>0,5</b>        | holding: 12, scale: 0.5
            № регистра;Формат      | 7;целое со знаком     | holding: 7, type: int16
            Register;Type          | 30011;REAL            | input: 10, type: float32
            Register;Type          | 412 001;double        | holding: 12000, type: float64
            Register;Type          | 4x0005;unsigned long  | holding: 4, type: uint32
            Register;Type          | 10003;BOOL            | discrete: 2
            Register;Type          | 40001.3;bit           | holding: 0, bit: 3
            Register;Type          | 100.0;int16_t         | holding: 100, type: int16
            Register;Function      | 30001;03              | holding: 30001
            Register;Function      | 7;0x03, 0x10          | holding: 7, writable: true
            Register;Type          | 7;Input register      | input: 7
            Address;Type           | 8-9;signed            | holding: 8, type: int32
            Address;Type           | 8;INT32U              | holding: 8, type: uint32
            Address;Type           | 8;32-bit float CDAB   | holding: 8, type: float32, byte_order: CDAB
            Address;Type           | 8;INT32 LSW/MSW       | holding: 8, type: int32, byte_order: CDAB
            Address;Type           | 8;Double word         | holding: 8, type: uint32
            Address;Type           | 8;STRING[16]          | holding: 8, type: string, length: 8
            Address;Type;Bytes     | 8;ASCII;6             | holding: 8, type: string, length: 3
            Address;Type;Bit       | 8;4 bit;8             | holding: 8, bits: 8-11
            Address;Type           | 8;BCD32               | holding: 8, type: bcd32
            Address;Scale;Offset   | 8;1/10;-40            | holding: 8, scale: 0.1, offset: -40
            Address;Scale          | 8;10^-3               | holding: 8, scale: 0.001
            Address;Gain           | 8;100                 | holding: 8, scale: 0.01
            Address;Unit           | 8;0.1 V               | holding: 8, scale: 0.1, unit: V
            Address;R/W;Range      | 8;RW;-5...+40         | holding: 8, writable: true, min: -5, max: 40
            Address;Access;Max     | 8;sometimes;10        | holding: 8
            Address;Writable       | 8;no                  | holding: 8
            Register;Access        | 30001;R/W             | input: 0
            """)
    void cellsAreReadAsPeopleWriteThem(String headings, String cells, String keys) throws IOException {
        assertThat(points(imported("Name;" + headings + "\nX;" + cells))).containsExactly("x: {" + keys + "}");
    }

    @Test
    void anOffsetBesideARegisterNumberIsTheSameAddress() throws IOException {
        assertThat(points(imported("Register,Offset,Name\n40011,10,A\n40013,12,B")))
                .containsExactly("a: {holding: 10}", "b: {holding: 12}");
    }

    @Test
    void titlesNameTheTableAndAnExponentItsRow() throws IOException {
        assertThat(points(imported("""
                        Input registers
                        Address,,Name,Type,SF
                        Dec,Hex,,,
                        10,000A,Power,int16,W_SF
                        11,000B,W_SF,int16,
                        Coils
                        Address,Name,Access
                        10,Power,W
                        """)))
                .containsExactly(
                        "power: {input: 10, type: int16, exponent: w_sf}",
                        "w_sf: {input: 11, type: int16}",
                        "power_2: {coil: 10, writable: true, readable: false}");
    }

    @Test
    void everyRowThatIsLeftOutIsNamedAndEveryAssumptionTold() throws IOException {
        ProfileImport profile = imported("""
                Address,Name,Type,Scale
                1,Good,float,
                2O,Slip,U16,
                3,Odd,complex,
                ,Lost,U16,
                5,Both,U16,"1,000"
                6,Shifted,U16,0,1
                65535,Beyond,U32,
                8,"Open quote,U16,
                9,After,U16,
                """);

        assertThat(profile.notes())
                .filteredOn(note -> note.startsWith("left out"))
                .containsExactly(
                        "left out: row 3 'Slip': '2O' is not an address",
                        "left out: row 4 'Odd': 'complex' is not a type like U16, INT32 or FLOAT",
                        "left out: row 5 'Lost': it has no address",
                        "left out: row 6 'Both': '1,000' can be read two ways; write 1.000 or 1000",
                        "left out: row 7 'Shifted': it has more cells than there are headings; put a cell with a separator in quotes",
                        "left out: row 8 'Beyond': holding: expected a whole number from 0 to 65534, not '65535'");
        assertThat(profile.points()).isEqualTo(3);
        assertThat(String.join("\n", profile.notes())).contains("holding registers, where", "count from 0", "ABCD");
    }

    @Test
    void optionsSayWhatTheTableDoesNot() throws IOException {
        ImportOptions options =
                new ImportOptions(ImportOptions.Numbering.FROM_ONE, RegisterTable.INPUT, ByteOrder.CDAB, null);

        ProfileImport profile = imported("Address,Name,Type\n1,A,float".getBytes(UTF_8), options);

        assertThat(points(profile)).containsExactly("a: {input: 0, type: float32, byte_order: CDAB}");
        assertThat(profile.notes()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "1,2,3\n4,5,6", "Address,Name\n", "%PDF-1.7", "<html><table>", "PK\u0003\u0004 cut short"})
    void aFileWithoutATableIsRefused(String content) {
        assertThatThrownBy(() -> imported(content)).isInstanceOf(ConfigException.class);
    }

    @Property(seed = "1")
    void anAddressIsTheSameInEverySpelling(@ForAll @IntRange(max = 9998) int address) {
        for (String spelling : List.of("%d", "%05d", "0x%04X", "%Xh", "%d.0", "%1$d (0x%1$x)")) {
            assertThat(TypedAddress.parse(spelling.formatted(address), false).map(TypedAddress::number))
                    .contains(address);
        }
        for (String spelling : List.of("4%04d", "4%05d", "4x%d")) {
            TypedAddress modicon =
                    TypedAddress.parse(spelling.formatted(address + 1), false).orElseThrow();
            assertThat(modicon.modiconTable()).contains(RegisterTable.HOLDING);
            assertThat(modicon.modiconAddress()).isEqualTo(address);
        }
    }

    @Property(seed = "2", tries = 100)
    void anyLabelStaysText(@ForAll @StringLength(max = 30) String label) throws IOException {
        String cell = "\"x" + label.replace("\"", "\"\"").replaceAll("\\p{Cs}", "") + " ${HOME}: {a}\"";

        assertThat(imported("Address,Name,Unit\n1," + cell + "," + cell).points())
                .isEqualTo(1);
    }

    @Property(seed = "3", tries = 150)
    void everyRowBecomesAPointOrIsNamed(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        List<String> cells = List.of(
                "",
                "0",
                "1",
                "7",
                "-3",
                "0,1",
                "40001",
                "99999999999",
                "0x",
                "0xFFFF",
                "1-2",
                "9.99",
                "x",
                "1/0",
                "1e99",
                "U16",
                "float",
                "string",
                "bool",
                "3 bit",
                "BCD",
                "a_sf",
                "03",
                "coil",
                "CDAB",
                "little",
                "R",
                "0..9",
                "😀",
                "#REF!");
        String rows = Stream.generate(() -> Stream.generate(
                                () -> random.nextBoolean() ? "" : cells.get(random.nextInt(cells.size())))
                        .limit(9)
                        .collect(Collectors.joining(";", cells.get(random.nextInt(12)) + ";Tag 1;", "\n")))
                .limit(10)
                .collect(Collectors.joining());

        ProfileImport profile = imported(
                "Address;Name;Data type;Function code;Scale;Divisor;Length;Bit;Order;Unit;Range\n4x1;Good\n" + rows);

        assertThat(profile.points()
                        + profile.notes().stream()
                                .filter(note -> note.startsWith("left out"))
                                .count())
                .isEqualTo(11);
        assertThat(profile.yaml()).doesNotContain("writable");
    }
}
