package dev.meterwire.cli;

import dev.meterwire.json.Json;
import dev.meterwire.scan.PortList;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;

@CommandLine.Command(name = "ports", description = "List the serial ports, with the names that stay the same.")
final class PortsCommand implements Callable<Integer> {
    @Mixin
    private final Output output = new Output();

    @Override
    public Integer call() throws IOException {
        List<PortList.Entry> ports = PortList.all();
        if (output.isJson()) {
            output.json(out -> Json.objects(out, "ports", ports, port -> {
                out.writeStringField("port", port.port());
                Json.strings(out, "stable_names", port.stableNames());
                out.writeStringField("description", port.description());
                out.writeBooleanField("permitted", port.permitted());
            }));
        } else if (ports.isEmpty()) {
            output.err()
                    .println("There is no serial port. Plug the adapter in; in a container, pass its device through.");
        } else {
            Table table = new Table("PORT", "ACCESS", "DESCRIPTION", "STABLE NAME");
            for (PortList.Entry port : ports) {
                String stable = port.stableNames().stream().findFirst().orElse("-");
                table.row(port.port(), port.permitted() ? "yes" : "no permission", port.description(), stable);
                port.stableNames().stream().skip(1).forEach(name -> table.row("", "", "", name));
            }
            table.print(output.out(), "");
        }
        return CommandLine.ExitCode.OK;
    }
}
