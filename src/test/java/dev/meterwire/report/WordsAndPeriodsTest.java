package dev.meterwire.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.event.Rejection;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.ResourceBundle;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WordsAndPeriodsTest {
    private static ResourceBundle words(String language) {
        return ResourceBundle.getBundle("dev.meterwire.report.words", Locale.forLanguageTag(language));
    }

    @Test
    void bothLanguagesHaveEveryWord() {
        assertThat(words("ru").keySet()).isEqualTo(words("en").keySet());
        assertThat(Language.parse("ru_RU.UTF-8")).contains(Language.RU);
        assertThat(Language.of(Locale.GERMANY)).isEqualTo(Language.EN);
    }

    @Property(seed = "1")
    void aPeriodIsTheSameHoweverItIsTyped(@ForAll @IntRange(max = 40_000) int epochDay) {
        LocalDate day = LocalDate.ofEpochDay(epochDay);
        ReportPeriod month = ReportPeriod.month(day.format(DateTimeFormatter.ofPattern(" M.yyyy")));

        assertThat(ReportPeriod.day(day.format(DateTimeFormatter.ofPattern("d.MM.yyyy")))
                        .label())
                .isEqualTo(day.toString());
        assertThat(ReportPeriod.month(month.label())).isEqualTo(new ReportPeriod(day.withDayOfMonth(1), true));
        assertThat(month.boundaries(10)).hasSize(day.lengthOfMonth() + 1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "11", "2026-13", "26-11", "0000-01", "2026-11-05", "November"})
    void anythingElseIsRefusedWithAnExample(String typed) {
        assertThatThrownBy(() -> ReportPeriod.month(typed))
                .isInstanceOf(Rejection.class)
                .hasMessageContaining("2026-11");
    }
}
