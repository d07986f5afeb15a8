package dev.meterwire.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import dev.meterwire.json.Json;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.FloatRange;
import org.junit.jupiter.api.Test;

class RegisterDumpTest {
    private static RegisterDump dump(Value... words) {
        Map<String, Value> named = new LinkedHashMap<>();
        List.of(words).forEach(word -> named.put("holding " + (10 + named.size()), word));
        return new RegisterDump(named);
    }

    @Test
    void theManualsExampleIsWhatIsPrinted() throws IOException {
        StringWriter text = new StringWriter();

        dump(Value.of(0), Value.of(0x4334)).print(new PrintWriter(text));

        assertThat(Files.readAllLines(Path.of("docs/instruments/modbus.md")))
                .containsSequence(text.toString().lines().limit(3).toList());
    }

    @Property(seed = "1")
    void aFloatShowsUnderItsOwnOrder(@ForAll @FloatRange(min = 0.01f, max = 1e6f) float number) {
        int bits = Integer.reverseBytes(Float.floatToIntBits(number));

        assertThat(dump(Value.of(bits >>> 16), Value.of(bits & 0xFFFF)).readings(0))
                .containsEntry("float32 DCBA", Value.ofFloat(number));
    }

    @Test
    void noNumberIsMadeAcrossARefusedRegister() {
        RegisterDump dump = dump(Value.of(0xFFFE), Value.fault(Quality.NOT_MEASURING));

        assertThat(Json.text(dump.json())).isEqualTo("""
                {"registers":[{"register":"holding 10","refused":false,"hex":"FFFE","uint16":65534,"int16":-2},\
                {"register":"holding 11","refused":true}]}""");
    }
}
