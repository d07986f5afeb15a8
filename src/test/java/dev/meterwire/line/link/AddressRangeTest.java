package dev.meterwire.line.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AddressRangeTest {
    @ParameterizedTest
    @CsvSource({
        "10.8.0.0/16, 10.8.255.255, 10.9.0.0",
        "10.8.3.7/16, 10.8.0.0, 10.7.255.255",
        "10.8.0.1 - 10.8.0.200, 10.8.0.200, 10.8.0.201",
        "192.0.2.1, 192.0.2.1, 192.0.2.2",
        "0.0.0.0/0, 203.0.113.9, ::1",
        "2001:db8::/32, 2001:db8:0:0:0:0:0:1, 32.1.13.184"
    })
    void aRangeHoldsItsOwnAddressesOnly(String text, String inside, String outside) {
        AddressRange range = AddressRange.parse(text).orElseThrow();
        assertThat(range.contains(inside)).isTrue();
        assertThat(range.contains(outside)).isFalse();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "modem.example",
                "10.8.0.0/33",
                "10.8.0/24",
                "10.8.0.9-10.8.0.1",
                "10.8.0.1-::1",
                "10.8.0.256",
                "10.8.0.0/"
            })
    void theseAreNoRanges(String text) {
        assertThat(AddressRange.parse(text)).isEmpty();
    }

    @Property(seed = "13", tries = 500)
    void aNetworkHoldsTheAddressesThatShareItsPrefix(
            @ForAll int network, @ForAll @IntRange(max = 32) int bits, @ForAll @IntRange(max = 31) int flipped) {
        AddressRange range = AddressRange.parse(dotted(network) + "/" + bits).orElseThrow();
        assertThat(range.contains(dotted(network ^ (Integer.MIN_VALUE >>> flipped))))
                .isEqualTo(flipped >= bits);
    }

    @Property(seed = "13", tries = 2000)
    void noTextMakesItOrAPortsNameThrow(@ForAll long seed) {
        Random random = new Random(seed);
        List<String> parts = List.of(
                "listen://", "rfc2217://", "10", "0", "999999", ".", ":", "::", "/", "-", "[", "]", "%", "f", " ");
        String text = random.ints(random.nextInt(10), 0, parts.size())
                .mapToObj(parts::get)
                .collect(Collectors.joining());

        assertThat(AddressRange.parse(text).filter(range -> range.contains("no address")))
                .isEmpty();
        PortName.parse(text)
                .ifPresent(port -> assertThat(PortName.parse(port.toString())).contains(port));
    }

    private static String dotted(int address) {
        return IntStream.of(24, 16, 8, 0)
                .mapToObj(shift -> String.valueOf((address >> shift) & 0xFF))
                .collect(Collectors.joining("."));
    }
}
