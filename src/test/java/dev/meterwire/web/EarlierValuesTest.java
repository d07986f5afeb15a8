package dev.meterwire.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.event.DeviceRemoved;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Value;
import java.util.Map;
import org.junit.jupiter.api.Test;

class EarlierValuesTest {
    private final EarlierValues earlier = new EarlierValues();

    @Test
    void aPointThatAReadingLacksKeepsItsValueAndTimeUntilItIsReadAgain() {
        read(1, Map.of("fast", Value.of(1), "slow", Value.of(7)));
        read(2, Map.of("fast", Value.of(2)));
        read(3, Map.of("fast", Value.of(3)));
        assertThat(earlier.of("meter")).isEqualTo(Map.of("slow", new EarlierValues.Earlier(Value.of(7), 1)));

        read(4, Map.of("fast", Value.of(4), "slow", Value.fault(Quality.SENSOR_FAULT)));
        assertThat(earlier.of("meter")).isEmpty();

        read(5, Map.of("fast", Value.of(5)));
        assertThat(earlier.of("meter").get("slow").value().quality()).isEqualTo(Quality.SENSOR_FAULT);
        earlier.observe(new DeviceRemoved("meter"));
        assertThat(earlier.of("meter")).isEmpty();
    }

    private void read(long ts, Map<String, Value> values) {
        earlier.observe(new Reading("meter", ts, ts, values));
    }
}
