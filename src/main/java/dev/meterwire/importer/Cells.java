package dev.meterwire.importer;

import dev.meterwire.event.Typed;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Reads what people type into a spreadsheet's cells. */
final class Cells {
    private static final int LONGEST = 300;
    private static final Set<String> NOTHING = Set.of("n/a", "na", "none", "null", "/");
    private static final Pattern UNSEEN = Pattern.compile("\\p{Cf}|\\e\\[[\\d;]*m|</?(b|i|em|strong|code|sub|sup)>");
    private static final Pattern SPACE = Pattern.compile("([\\s\\p{Z}\\p{Cc}]|&nbsp;|<br ?/?>)+");
    private static final Pattern NUMBER =
            Pattern.compile("[+-]?(\\d{1,20}[.,]?\\d{0,20}|[.,]\\d{1,20})(e[+-]?\\d{1,2})?");
    private static final Pattern MAYBE_THOUSANDS = Pattern.compile("[+-]?[1-9]\\d{0,2},\\d{3}");

    private Cells() {}

    /** On one line, without what spreadsheets and Markdown put around text. Dashes or "n/a" are an empty cell. */
    static String clean(String cell) {
        String cut = cell.substring(0, Math.min(cell.length(), LONGEST));
        String text = SPACE.matcher(UNSEEN.matcher(cut).replaceAll(""))
                .replaceAll(" ")
                .strip()
                .replaceFirst("^(?:=\"(.*)\"|`(.*)`|\\*\\*(.*)\\*\\*|'(.*?)'?)$", "$1$2$3$4")
                .strip();
        return NOTHING.contains(plain(text)) || text.matches("[-–—:= ]+") ? "" : text;
    }

    /** For comparing with known words. */
    static String plain(String text) {
        return Normalizer.normalize(text, Normalizer.Form.NFKC)
                .toLowerCase(Locale.ROOT)
                .replace('ё', 'е')
                .replace('\u2212', '-');
    }

    /**
     * @param decimalComma whether the file is known to have decimal commas
     * @throws UnreadableRow if it could be read two ways
     */
    static Optional<BigDecimal> number(String cell, boolean decimalComma) {
        String text = plain(cell).replaceAll("(?<=\\d)[ '](?=\\d{3})", "");
        if (!decimalComma && MAYBE_THOUSANDS.matcher(text).matches()) {
            throw new UnreadableRow("%s can be read two ways; write %s or %s"
                    .formatted(Typed.quote(cell), text.replace(',', '.'), text.replace(",", "")));
        }
        return NUMBER.matcher(text).matches() ? Optional.of(new BigDecimal(text.replace(',', '.'))) : Optional.empty();
    }

    static Optional<Integer> whole(String cell) {
        return Optional.of(cell.replaceFirst("[.,]0+$", ""))
                .filter(digits -> digits.matches("\\d{1,4}"))
                .map(Integer::valueOf);
    }
}
