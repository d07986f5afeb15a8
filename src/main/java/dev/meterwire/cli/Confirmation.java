package dev.meterwire.cli;

import dev.meterwire.event.Action;
import dev.meterwire.event.Order;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.json.CommandJson;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.runtime.OutputQueue;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.Set;
import picocli.CommandLine.Option;

/** The warning and the question before a risky action, and the {@code --yes} that answers it. */
final class Confirmation {
    @Option(
            names = {"-y", "--yes"},
            description = "Confirm a risky action without being asked.")
    private boolean given;

    /** @throws Rejection unless the person confirms it */
    void require(Output output, DeviceConfig device, Action action, Order order) throws IOException {
        output.warn("about to %s on %s: %s".formatted(order.summary(), device.id(), action.description()));
        if (action.effect() == Action.Effect.COMMISSIONS) {
            output.warn(
                    "this can cut the agent off from the device, and then no command reaches it, not even a failsafe's");
        }
        if (given) {
            return;
        }
        if (!Terminal.isInput()) {
            throw new Rejection(
                    Reason.MALFORMED, "there is no terminal to ask on; add --yes to confirm. Nothing was sent");
        }
        output.err().print("Go on? [y/N] ");
        output.err().flush();
        String answer = new BufferedReader(new InputStreamReader(System.in, OutputQueue.terminalCharset())).readLine();
        if (answer == null || !Set.of("y", "yes").contains(CommandJson.name(answer))) {
            throw new Rejection(Reason.PRECONDITION, "it was not confirmed; nothing was sent");
        }
    }
}
