package dev.meterwire.device;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.event.Rejection;
import java.time.LocalDate;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TypedDatesTest {
    @Property(seed = "1")
    void bothWaysOfTypingADayMeanAllOfIt(@ForAll @IntRange(max = 40_000) int epochDay) {
        LocalDate day = LocalDate.ofEpochDay(epochDay);

        assertThat(TypedDates.from(day.toString())).isEqualTo(day.atStartOfDay());
        assertThat(TypedDates.to(day.getDayOfMonth() + "." + day.getMonthValue() + "." + day.getYear() + " "))
                .isEqualTo(day.atTime(23, 0));
    }

    @ParameterizedTest
    @ValueSource(strings = {"01/02/2026", "20.12.26", "31.02.2026", "2026-12-20 24:00", ""})
    void whatIsAmbiguousOrNotInTheCalendarIsRefused(String typed) {
        assertThatThrownBy(() -> TypedDates.from(typed))
                .isInstanceOf(Rejection.class)
                .hasMessageContaining("like 2026-12-20");
    }
}
