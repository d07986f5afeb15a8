package dev.meterwire.report;

import java.time.LocalDate;
import java.time.LocalDateTime;

/** One cell of a report, with its type, so that each file format can keep it. */
sealed interface Cell {
    record Text(String text) implements Cell {
        static final Cell EMPTY = new Text("");
    }

    /** @param decimals how many to show; the value itself is not rounded */
    record Amount(double value, int decimals, boolean substituted) implements Cell {
        Amount(double value, int decimals) {
            this(value, decimals, false);
        }
    }

    record Day(LocalDate day) implements Cell {}

    record Time(LocalDateTime time) implements Cell {}

    /** As it is printed. */
    default String shown(Language language) {
        if (this instanceof Amount amount) {
            return language.number(amount.value(), amount.decimals()) + (amount.substituted() ? "*" : "");
        }
        if (this instanceof Day day) {
            return language.date(day.day());
        }
        return this instanceof Time time ? language.time(time.time()) : ((Text) this).text();
    }
}
