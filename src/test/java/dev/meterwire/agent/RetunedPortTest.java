package dev.meterwire.agent;

import static dev.meterwire.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.testing.Cable;
import dev.meterwire.testing.Plant;
import dev.meterwire.testing.Program;
import java.io.IOException;
import java.time.InstantSource;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RetunedPortTest {
    @RegisterExtension
    final Plant plant = new Plant();

    /** The controller's address is XOFF, so with software flow control its first reply stops all output. */
    @ParameterizedTest
    @ValueSource(strings = {"1200 sane", "ixon"})
    void aPortComesBackAfterAnotherProgramHasRunStty(String settings) throws IOException {
        Cable cable = plant.cable("port", new Rrg12Simulator(0x13, InstantSource.system()));
        cable.spoil((request, reply) -> cable.baud() == 19_200 ? reply : new byte[0]);
        plant.start(
                "lines: [{id: a, port: '${DIR}/port', devices: [{id: argon, model: rrg12, address: 0x13, poll: 50ms}]}]");
        plant.awaitState("argon/status", "online");

        assertThat(Program.start(plant.folder(), "sh", "-c", "stty " + settings + " < port")
                        .exitStatus())
                .isZero();

        int heard = cable.requests().size();
        eventually().until(() -> cable.requests().size() > heard + 3 && cable.baud() == 19_200);
        plant.awaitReadings("argon", 5);
    }
}
