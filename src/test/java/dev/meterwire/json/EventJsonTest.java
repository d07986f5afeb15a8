package dev.meterwire.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.io.NumberOutput;
import com.fasterxml.jackson.databind.JsonNode;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reading;
import dev.meterwire.event.Value;
import dev.meterwire.testing.Peer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EventJsonTest {
    private static String text(Json.Content content) {
        return new String(Json.object(content), UTF_8).replace('"', '\'');
    }

    @Test
    void aFaultIsNullWithItsCauseAndQualityIsAbsentWhenAllIsWell() {
        Map<String, Value> values = new LinkedHashMap<>(Map.of("water_cut", Value.ofFloat(61.3f)));
        assertThat(text(EventJson.of(new Reading("oil", 1042, 5, values))))
                .isEqualTo("{'device':'oil','seq':1042,'ts':5,'values':{'water_cut':61.3}}");

        values.put("temperature", Value.fault(Quality.SENSOR_FAULT));
        values.put("pressure", new Value.Substituted(0.5));
        assertThat(text(EventJson.of(new Reading("oil", 1042, 5, values))))
                .endsWith(
                        "'temperature':null,'pressure':0.5},'quality':{'temperature':'sensor_fault','pressure':'substituted'}}");
    }

    @ParameterizedTest
    @CsvSource({
        "7.63, 7.63",
        "2.15e9, 2150000000",
        "0.0001, 0.0001",
        "-0.0, 0",
        "3.4028235e38, 3.4028235E38",
        "NaN, null",
        "Infinity, null"
    })
    void aFloatPrintsInItsShortestForm(float number, String json) {
        assertThat(new String(Json.value(out -> EventJson.value(out, Value.ofFloat(number))), UTF_8))
                .isEqualTo(json);
    }

    @Property(seed = "2", tries = 5000)
    void aFloatWithFewDecimalsHasTheDigitsOfItsShortestText(
            @ForAll long seed, @ForAll @IntRange(max = 9) int decimals) {
        Random random = new Random(seed);
        float number = (float) ((random.nextInt() >> random.nextInt(31)) / Math.pow(10, decimals));

        assertThat(Value.ofFloat(number)).isEqualTo(Value.of(Double.parseDouble(NumberOutput.toString(number, true))));
    }

    @Property(seed = "1", tries = 3000)
    void everyFloatIsStrictJsonThatReadsBackAsItself(@ForAll long seed) {
        float number = Float.intBitsToFloat(new Random(seed).nextInt());

        JsonNode json = Peer.json(Json.value(out -> EventJson.value(out, Value.ofFloat(number))));

        assertThat(json.isNull() ? Float.NaN : json.floatValue())
                .isEqualTo(Float.isFinite(number) ? Float.valueOf(number + 0f) : Float.valueOf(Float.NaN));
    }
}
