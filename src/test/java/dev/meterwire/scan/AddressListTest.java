package dev.meterwire.scan;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AddressListTest {
    @Test
    void rangesAndSingleAddressesAreReadAsTyped() {
        assertThat(AddressList.parse(" 7, 1 – 3;2..4")).contains(List.of(7, 1, 2, 3, 4));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "0", "256", "5-2", "1,", "1-", "a"})
    void anythingElseIsRefused(String text) {
        assertThat(AddressList.parse(text)).isEmpty();
    }

    @Property(seed = "1")
    void noTextGivesAnAddressThatModbusLacks(
            @ForAll @Chars({'0', '1', '2', '9', '-', ',', '.', ' '}) @StringLength(max = 7) String text) {
        assertThat(AddressList.parse(text).orElse(List.of()))
                .doesNotHaveDuplicates()
                .allMatch(address -> address >= 1 && address <= 255);
    }
}
