package dev.meterwire.importer;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What a column of a register table can hold, and the headings that name it. A heading such as "Type" or "Register" fits
 * several, in the order given here, and then the cells decide.
 */
enum Column {
    TYPE(
            "(data |value |variable |var )?(type|format|datatype)|data|size( of variable)?|representation|encoding|(тип|формат)( (данных|значения|параметра|переменной))?"),
    TABLE("((modbus|register|reg|object|memory|point|input) )?type|(modbus )?(table|area|space|bank)|regtype"
            + "|((modbus|read|supported) )?(fc|func|functions?)( codes?)?|тип( регистра)?|таблица|область( памяти)?"
            + "|(коды? |номер )?функци[яий]( чтения| modbus)?"),
    ACCESS("access.*|r ?/? ?w|ro ?/ ?rw|read ?/? ?write|permissions?|mode|attributes?|direction|operation|type"
            + "|.*доступа?|чтение ?/? ?запись|чт ?/ ?зап|режим|тип|операци[яи]"),
    WRITABLE("write?able|write|write (fc|function|code).*|запись|(код )?функци[яи] записи"),
    READ_ONLY("read ?only|только чтение"),
    ADDRESS(
            "(?!.*(slave|device|unit|ip|end|last|устройства|прибора|конечный)).*(addr(ess(es)?)?|adr|adress|адреса?)( .*)?"
                    + "|((modbus|holding|input|start|first|plc) )?(registers?|reg|offset|coils?)( (no|nr|num|number|id|dec|hex|decimal))*"
                    + "|start|hex|dec|modbus|(номер |no |начальный )?регистра?( (modbus|dec|hex))*|смещение"),
    NAME("(.* )?(name|tag|label)|title|parameter|variable|signal|item|point|register|quantity|measurement|function|data"
            + "|(имя|название|наименование|обозначение)( .*)?|параметр|сигнал|переменная|тег|величина|регистр"),
    DESCRIPTION("(.* )?description|desc|comments?|notes?|meaning|remarks?|contents?|function"
            + "|(описание|назначение|содержание)( .*)?|комментари[йи]|примечани[ея]"),
    SCALE("scal(e|ing)( ?factor)?|sf|factor|multiplier|mult|coefficient|resolution|множитель|масштаб|коэф\\S*( .*)?"
            + "|цена (деления|разряда)|дискретность"),
    DIVISOR("gain|divisor|divider|divide by|division( factor)?|делитель"),
    DECIMALS("decimals|decimal (places|digits)|(число |кол\\S* )?знак\\S* после запятой"),
    OFFSET("offset|смещение"),
    UNIT("((?!slave|device|modbus)\\S+ )?units?( of .*)?|uom|ед|ед изм\\S*|единиц[аы]( .*)?|размерность"),
    LENGTH(
            "(data |register )?(length|len|size|count)( .*)?|words|bytes|registers|regs|quantity|qty"
                    + "|(number|no|num) of (reg|word|byte)\\S*|(длина|размер)( .*)?|(количество|кол во|число)( (регистров|слов|байт))?"),
    ORDER("(byte|word) ?order|order|endian\\S*|swap|порядок( .*)?"),
    BIT("bits?( (no|number|position))?|(номер )?бита?"),
    MIN("min(imum)?( value)?|мин(имум)?|минимальное значение"),
    MAX("max(imum)?( value)?|макс(имум)?|максимальное значение"),
    RANGE("(value |setting )?range|диапазон( значений)?");

    private static final Pattern IN_BRACKETS = Pattern.compile("[(\\[][^)\\]]*[)\\]]");
    private static final Pattern PUNCTUATION = Pattern.compile("[^\\p{L}\\d/]+");
    private static final int LONGEST_HEADING = 50;

    private final Pattern headings;

    Column(String headings) {
        this.headings = Pattern.compile(headings);
    }

    static List<Column> namedBy(String heading) {
        if (heading.isEmpty() || heading.length() > LONGEST_HEADING) {
            return List.of();
        }
        String apart = heading.replaceAll("(?<=\\p{Ll})(?=\\p{Lu})", " ");
        String words = PUNCTUATION
                .matcher(IN_BRACKETS.matcher(Cells.plain(apart)).replaceAll(" "))
                .replaceAll(" ")
                .strip();
        return Stream.of(values())
                .filter(column -> column.headings.matcher(words).matches())
                .toList();
    }

    /** Whether the cell looks like one of this column's. */
    boolean fits(String cell) {
        return switch (this) {
            case TYPE -> TypeName.parse(cell).isPresent();
            case TABLE -> RegisterTable.inCell(cell).isPresent();
            case ACCESS -> AccessName.parse(cell).isPresent();
            case ADDRESS -> TypedAddress.parse(cell, false).isPresent();
            case LENGTH -> Cells.whole(cell).isPresent();
            case NAME -> cell.chars().anyMatch(Character::isLetter);
            default -> true;
        };
    }
}
