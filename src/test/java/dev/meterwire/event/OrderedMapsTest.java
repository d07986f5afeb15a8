package dev.meterwire.event;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.LinkedHashMap;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OrderedMapsTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 2, ArrayMap.LARGEST_SEARCHED, ArrayMap.LARGEST_SEARCHED + 1})
    void aCopyOfAnySizeEqualsItsSourceKeepsItsOrderAndCannotChange(int size) {
        Map<String, Integer> source = new LinkedHashMap<>();
        for (int number = size; number > 0; number--) {
            source.put("point" + number, number);
        }

        Map<String, Integer> copy = OrderedMaps.copyOf(source);

        assertThat(copy).isEqualTo(source).hasSameHashCodeAs(source).containsExactlyEntriesOf(source);
        assertThat(source).isEqualTo(copy);
        assertThat(copy.values()).containsExactlyElementsOf(source.values());
        assertThat(copy.get("absent")).isNull();
        assertThat(OrderedMaps.copyOf(copy)).as("a copy is not copied again").isSameAs(copy);
        source.clear();
        assertThat(copy).hasSize(size).containsEntry("point1", 1);
        assertThatThrownBy(copy::clear).isInstanceOf(UnsupportedOperationException.class);
        assertThatThrownBy(() -> copy.put("point1", 0)).isInstanceOf(UnsupportedOperationException.class);
        assertThatThrownBy(() -> copy.values().remove(1)).isInstanceOf(UnsupportedOperationException.class);
        assertThatThrownBy(() -> copy.keySet().remove("point1")).isInstanceOf(UnsupportedOperationException.class);
    }
}
