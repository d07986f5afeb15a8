package dev.meterwire.mqtt.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.meterwire.event.Description;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.DeviceRemoved;
import dev.meterwire.event.Point;
import dev.meterwire.mqtt.Message;
import dev.meterwire.testing.FormatBench;
import dev.meterwire.testing.Peer;
import dev.meterwire.testing.Plant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HomeAssistantTest {
    private final FormatBench bench = new FormatBench();

    @BeforeEach
    void configure() {
        bench.configure(new JsonFormat(), "home_assistant: true");
    }

    @AfterEach
    void close() {
        bench.close();
    }

    @Test
    void onlyWhatIsWritableHasAControlAndItKeepsToItsLimits() {
        bench.online("argon", 1);
        bench.connect();

        assertThat(entities())
                .containsOnlyKeys(
                        "sensor/flow",
                        "sensor/setpoint",
                        "number/setpoint",
                        "sensor/gate",
                        "select/gate",
                        "binary_sensor/zeroing",
                        "sensor/delay",
                        "button/zero");
        JsonNode setpoint = entities().get("number/setpoint");
        assertThat(setpoint.path("max").asInt()).isEqualTo(80);
        assertThat(setpoint.path("command_topic").asText()).isEqualTo(Plant.ROOT + "argon/set/setpoint");
        assertThat(setpoint.path("retain")).hasToString("false");
        assertThat(setpoint.path("availability").findValuesAsText("topic"))
                .containsExactly(Plant.ROOT + "status", Plant.ROOT + "argon/status");
        assertThat(entities().get("select/gate").path("options")).hasToString("[\"closed\",\"regulate\"]");
        assertThat(entities().get("sensor/delay").path("enabled_by_default")).hasToString("false");
    }

    @ParameterizedTest
    @CsvSource({
        "m³, Gas, true, m³, gas, total_increasing",
        "m³, Total of water, true, m³, water, total_increasing",
        "cm³, Gas, true, L, gas, total_increasing",
        "kWh, '', true, kWh, energy, total_increasing",
        "°C, '', false, °C, temperature, measurement",
        "l/h, '', false, L/h, volume_flow_rate, measurement",
        "MPa, '', false, MPa, '', measurement"
    })
    void aDeviceClassComesOnlyWithAUnitThatItAllows(
            String unit, String description, boolean counter, String shown, String deviceClass, String stateClass) {
        Point point = Point.number("x", unit, description);
        bench.tell(FormatBench.meta("argon", counter ? point.counting(Double.POSITIVE_INFINITY) : point));
        bench.connect();

        assertThat(Stream.of("unit_of_measurement", "device_class", "state_class")
                        .map(key -> entities().get("sensor/x").path(key).asText()))
                .containsExactly(shown, deviceClass, stateClass);
    }

    @Test
    void anAlarmIsAProblemSensorAndAnyIdMakesAValidTopic() {
        Description description = new Description(Map.of(), List.of(Point.text("давление.1", "")), List.of());
        bench.tell(new DeviceMeta("alarms", "alarms", "alarms", true, description, Set.of()));
        bench.connect();

        assertThat(entities()).hasSize(1).allSatisfy((name, entity) -> {
            assertThat(name).matches("binary_sensor/[\\w-]+");
            assertThat(entity.path("device_class").asText()).isEqualTo("problem");
            assertThat(entity.path("state_topic").asText()).isEqualTo(Plant.ROOT + "alarms/давление.1");
        });
    }

    @Test
    void itsBirthHasEverythingAnnouncedAgain() {
        bench.online("argon", 1);
        bench.connect();
        bench.published.clear();
        bench.dialog.received(Message.of("homeassistant/status", "offline".getBytes(UTF_8)));
        assertThat(entities()).isEmpty();

        bench.dialog.received(Message.of("homeassistant/status", "online".getBytes(UTF_8)));
        assertThat(entities()).hasSize(8);
    }

    @Test
    void whatIsGoneIsWithdrawnOnceEvenIfItWentBetweenConnections() {
        bench.online("argon", 1);
        bench.connect();
        bench.mayCommand = false;
        bench.connect();
        assertThat(withdrawn()).containsExactlyInAnyOrder("number/setpoint", "select/gate", "button/zero");

        bench.configure(new JsonFormat(), "{}");
        bench.connect();
        bench.time.advance(JsonHandler.SETTLED);
        assertThat(withdrawn()).hasSize(5).hasSameSizeAs(entities().keySet());

        bench.connect();
        bench.time.advance(JsonHandler.SETTLED);
        assertThat(entities()).isEmpty();
    }

    @Test
    void aReloadThatRemovesADeviceWithdrawsIt() {
        bench.online("argon", 1);
        bench.connect();
        bench.tell(new DeviceRemoved("argon"));

        assertThat(withdrawn()).hasSize(8);
    }

    private List<String> withdrawn() {
        return entities().entrySet().stream()
                .filter(entity -> entity.getValue().isMissingNode())
                .map(Map.Entry::getKey)
                .toList();
    }

    /** The newest payloads, by component and object id. */
    private Map<String, JsonNode> entities() {
        Map<String, JsonNode> entities = new HashMap<>();
        for (Message message : bench.published) {
            String[] levels = message.topic().split("/", -1);
            if (levels[0].equals("homeassistant")) {
                entities.put(levels[1] + "/" + levels[3], Peer.json(message.payload()));
            }
        }
        return entities;
    }
}
