package dev.meterwire.report;

import dev.meterwire.event.Keyword;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Optional;
import java.util.ResourceBundle;
import java.util.stream.Stream;

/** A report's language: its words, and its way of writing dates and numbers. */
public enum Language implements Keyword {
    EN("yyyy-MM-dd", '.'),
    RU("dd.MM.yyyy", ',');

    private final String datePattern;
    private final char decimalMark;

    Language(String datePattern, char decimalMark) {
        this.datePattern = datePattern;
        this.decimalMark = decimalMark;
    }

    /** From a tag or a locale's name, such as {@code ru}, {@code ru-RU} or {@code ru_RU.UTF-8}. */
    public static Optional<Language> parse(String tag) {
        String code = tag.strip().split("[-_.]", -1)[0];
        return Stream.of(values())
                .filter(language -> language.name().equalsIgnoreCase(code))
                .findFirst();
    }

    /** English for any locale whose language is not offered. */
    public static Language of(Locale locale) {
        return parse(locale.getLanguage()).orElse(EN);
    }

    String text(String key, Object... arguments) {
        return String.format(Locale.ROOT, words().getString(key), arguments);
    }

    /** For a name that a driver gives, which may be newer than the words. */
    String textOr(String key, String otherwise) {
        return words().containsKey(key) ? text(key) : otherwise;
    }

    /** Spreadsheets take the same pattern, in lower case. */
    String datePattern() {
        return datePattern;
    }

    boolean hasDecimalComma() {
        return decimalMark == ',';
    }

    String date(LocalDate day) {
        return DateTimeFormatter.ofPattern(datePattern, Locale.ROOT).format(day);
    }

    String time(LocalDateTime moment) {
        return DateTimeFormatter.ofPattern(datePattern + " HH:mm", Locale.ROOT).format(moment);
    }

    String number(double value, int decimals) {
        DecimalFormatSymbols symbols = new DecimalFormatSymbols(Locale.ROOT);
        symbols.setDecimalSeparator(decimalMark);
        symbols.setGroupingSeparator('\u202F');
        DecimalFormat format = new DecimalFormat("#,##0", symbols);
        format.setMinimumFractionDigits(decimals);
        format.setMaximumFractionDigits(decimals);
        return format.format(value);
    }

    private ResourceBundle words() {
        return ResourceBundle.getBundle("dev.meterwire.report.words", Locale.forLanguageTag(keyword()));
    }
}
