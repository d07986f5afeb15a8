package dev.meterwire.cli;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.meterwire.config.Config;
import dev.meterwire.json.Json;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.line.LineConfig;
import dev.meterwire.mqtt.BrokerConfig;
import dev.meterwire.process.AlarmConfig;
import dev.meterwire.process.MixerConfig;
import dev.meterwire.runtime.Words;
import dev.meterwire.web.HttpConfig;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;

@CommandLine.Command(
        name = "check",
        description = "Check a configuration, and show it as it was understood. Opens nothing.")
final class CheckCommand implements Callable<Integer> {
    private static final int NAMES_SHOWN = 6;

    @Mixin
    private final ConfigOption config = new ConfigOption();

    @Mixin
    private final Output output = new Output();

    @Override
    public Integer call() {
        Config checked = config.read();
        if (output.isJson()) {
            output.json(out -> writeJson(out, checked));
        } else {
            print(output.out(), checked);
        }
        checked.warnings().forEach(output::warn);
        return CommandLine.ExitCode.OK;
    }

    private static void print(PrintWriter out, Config config) {
        out.printf(
                "Agent %s, with its store in %s%n",
                config.agent(), config.store().folder());
        for (BrokerConfig broker : config.allBrokers()) {
            out.printf(
                    "Broker %s: %s, format %s, %s%n",
                    broker.id(), broker.url(), broker.format(), broker.commands() ? "takes commands" : "read-only");
        }
        out.println("Console: " + inWords(config.http()));
        for (LineConfig line : config.lines()) {
            out.printf(
                    "%nLine %s: %s at %s, expected load %.0f %%%n",
                    line.id(), line.port(), line.format(), 100 * load(line));
            Table table = new Table("DEVICE", "MODEL", "ADDRESS", "POLL", "TAKES", "TIMEOUT", "WRITABLE");
            for (DeviceConfig device : line.devices()) {
                List<String> writable = writable(device);
                table.row(
                        device.id(),
                        device.model().id(),
                        device.address(),
                        Words.duration(device.poll()),
                        line.pollTime(device).toMillis() + "ms",
                        Words.duration(device.timeout()),
                        writable.isEmpty()
                                ? "nothing"
                                : writable.size() > NAMES_SHOWN
                                        ? writable.size() + " points and actions"
                                        : String.join(", ", writable));
            }
            table.print(out, "  ");
        }
        if (!config.process().isEmpty()) {
            out.println();
        }
        for (MixerConfig mixer : config.process().mixers()) {
            out.printf("Mixer %s: %s%n", mixer.id(), String.join(", ", mixer.devices()));
        }
        for (AlarmConfig alarm : config.process().alarms()) {
            String holds = alarm.holds().isEmpty()
                    ? ""
                    : "; it then holds " + String.join(", ", alarm.holds().keySet());
            out.println(Terminal.inert("Alarm %s: on %s, when %s%s"
                    .formatted(alarm.id(), alarm.device(), alarm.condition().inWords(), holds)));
        }
    }

    private static void writeJson(JsonGenerator out, Config config) throws IOException {
        out.writeStringField("agent", config.agent());
        out.writeStringField("data_dir", config.store().folder().toString());
        Json.objects(out, "brokers", config.allBrokers(), broker -> {
            out.writeStringField("id", broker.id());
            out.writeStringField("url", broker.url());
            out.writeStringField("format", broker.format());
            out.writeBooleanField("commands", broker.commands());
        });
        writeJson(out, config.http());
        Json.objects(out, "lines", config.lines(), line -> {
            out.writeStringField("id", line.id());
            out.writeStringField("port", line.port().toString());
            out.writeNumberField("baud", line.format().baud());
            out.writeStringField("parity", line.format().parity().word());
            out.writeNumberField("stop_bits", line.format().stopBits());
            out.writeNumberField("load", Math.round(1000 * load(line)) / 1000.0);
            Json.objects(out, "devices", line.devices(), device -> {
                out.writeStringField("id", device.id());
                out.writeStringField("model", device.model().id());
                out.writeNumberField("address", device.address());
                out.writeNumberField("poll_ms", device.poll().toMillis());
                out.writeNumberField("timeout_ms", device.timeout().toMillis());
                Json.strings(out, "writable", writable(device));
            });
        });
        Json.objects(out, "mixers", config.process().mixers(), mixer -> {
            out.writeStringField("id", mixer.id());
            Json.strings(out, "components", mixer.devices());
        });
        Json.objects(out, "alarms", config.process().alarms(), alarm -> {
            out.writeStringField("id", alarm.id());
            out.writeStringField("device", alarm.device());
            Json.strings(out, "holds", alarm.holds().keySet());
        });
        Json.strings(out, "warnings", config.warnings());
    }

    private static String inWords(@Nullable HttpConfig http) {
        return http == null
                ? "none"
                : http.listen()
                        + (http.tls() == null ? ", without TLS" : ", with TLS")
                        + (http.token() == null ? ", open to every user of this machine" : ", needs the token");
    }

    private static void writeJson(JsonGenerator out, @Nullable HttpConfig http) throws IOException {
        if (http == null) {
            out.writeNullField("http");
            return;
        }
        out.writeObjectFieldStart("http");
        out.writeStringField("listen", http.listen().toString());
        out.writeBooleanField("tls", http.tls() != null);
        out.writeBooleanField("token", http.token() != null);
        out.writeEndObject();
    }

    /** A device that is polled as fast as it can be takes whatever is left. */
    private static double load(LineConfig line) {
        return line.devices().stream().anyMatch(device -> device.poll().isZero())
                ? Math.max(1, line.load())
                : line.load();
    }

    private static List<String> writable(DeviceConfig device) {
        return device.access().writable().stream().sorted().toList();
    }
}
