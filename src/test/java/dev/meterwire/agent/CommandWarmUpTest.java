package dev.meterwire.agent;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.config.Config;
import dev.meterwire.process.VirtualPlant;
import dev.meterwire.testing.Logs;
import dev.meterwire.testing.VirtualTime;
import org.junit.jupiter.api.Test;

class CommandWarmUpTest {
    @Test
    void itTakesThePathOfARealWriteAndLogsNothing() {
        Config config = VirtualPlant.parse(
                "lines: {id: a, port: absent, devices: {id: gas, model: rrg12, address: 1, writable: true, limits: {setpoint: {min: 5}}}}");

        try (Logs logs = Logs.capture()) {
            assertThat(CommandWarmUp.run(config, new VirtualTime().clock()))
                    .isNotEmpty()
                    .allMatch(result -> result.outcome().isApplied());
            assertThat(logs.lines()).isEmpty();
        }
    }

    @Test
    void anInterlocksWriteIsWarmedUpThoughNothingIsWritable() {
        String site = "lines: {id: a, port: absent, devices: {id: gas, model: rrg12, address: 1}}\n";
        String interlock = "alarms: {id: high, device: gas, point: flow, above: 90, set: {gas: {gate: closed}}}";

        assertThat(CommandWarmUp.run(VirtualPlant.parse(site), new VirtualTime().clock()))
                .isEmpty();
        assertThat(CommandWarmUp.run(VirtualPlant.parse(site + interlock), new VirtualTime().clock()))
                .isNotEmpty()
                .allMatch(result -> result.outcome().isApplied()
                        && result.outcome().values().containsKey("gate"));
    }
}
