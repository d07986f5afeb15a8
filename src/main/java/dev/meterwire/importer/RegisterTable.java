package dev.meterwire.importer;

import dev.meterwire.event.Keyword;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The four address spaces of Modbus, and the ways in which tables name them. */
public enum RegisterTable implements Keyword {
    DISCRETE(1, "2", "discrete|input (status|bit|coil)|digital input|дискретн\\S* вход|^(di|1x+)$"),
    COIL(0, "1|5|15", "coil|катушк|регистр\\S* флаг|^(co|do|0x+)$"),
    HOLDING(4, "3|6|16", "holding|хранени|холдинг|^(hr|4x+|hold)$"),
    INPUT(3, "4", "input reg|входн\\S* регистр|регистр\\S* ввода|^(input|ir|3x+|входной|входные)$");

    private static final Pattern CODE = Pattern.compile("0x([0-9a-f]{1,2})|([0-9a-f]{1,2})h|(\\d{1,2})(?:\\.0+)?");

    final int modiconDigit;
    private final Pattern functions;
    private final Pattern names;

    RegisterTable(int modiconDigit, String functions, String names) {
        this.modiconDigit = modiconDigit;
        this.functions = Pattern.compile(functions);
        this.names = Pattern.compile(names);
    }

    /** From a cell with its name, or with the function codes that reach it. */
    static Optional<RegisterTable> inCell(String cell) {
        List<Integer> codes = functionCodes(cell);
        return named(cell)
                .findFirst()
                .or(() -> Stream.of(HOLDING, INPUT, COIL, DISCRETE)
                        .filter(table ->
                                codes.stream().map(String::valueOf).anyMatch(table.functions.asMatchPredicate()))
                        .findFirst());
    }

    /** From a title, unless it names several. */
    static Optional<RegisterTable> inTitle(String title) {
        List<RegisterTable> named = named(title).toList();
        return named.size() == 1 ? Optional.of(named.get(0)) : Optional.empty();
    }

    /** Whether the cell lists the code of a function that writes. */
    static boolean listsWrite(String cell) {
        return Stream.of(5, 6, 15, 16).anyMatch(functionCodes(cell)::contains);
    }

    boolean holdsBits() {
        return this == COIL || this == DISCRETE;
    }

    boolean isWritable() {
        return this == COIL || this == HOLDING;
    }

    private static Stream<RegisterTable> named(String text) {
        String plain = Cells.plain(text).replace('_', ' ');
        return Stream.of(values()).filter(table -> table.names.matcher(plain).find());
    }

    private static List<Integer> functionCodes(String cell) {
        String codes = Cells.plain(cell).replaceAll("fc|f(?=\\d)", " ");
        if (!CODE.matcher(codes).replaceAll("").matches("[\\s,;/()|+&]*")) {
            return List.of();
        }
        return CODE.matcher(codes)
                .results()
                .map(code -> code.group(3) != null
                        ? Integer.parseInt(code.group(3))
                        : Integer.parseInt(code.group(1) != null ? code.group(1) : code.group(2), 16))
                .toList();
    }
}
