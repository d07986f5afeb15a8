package dev.meterwire.scan;

import dev.meterwire.config.ConfigReader;
import dev.meterwire.device.FramingOption;
import dev.meterwire.device.Model;
import dev.meterwire.device.Sighting;
import dev.meterwire.line.link.Direction;
import dev.meterwire.line.link.PortName;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.yaml.YamlFile;
import dev.meterwire.yaml.YamlText;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** What a scan has found, as a configuration that runs as it is and may write nothing. */
public final class SiteYaml {
    /** The share of the line that the polls may take, so that commands and archives have room. */
    private static final double COMFORTABLE_LOAD = 0.8;

    private SiteYaml() {}

    /**
     * @param port the name to give it, which may be steadier than the one that was scanned
     * @param report one that has found something
     */
    public static String of(Search search, String port, Scan.Report report) {
        Path file = Path.of("site.yaml");
        String everySecond = write(search, port, report, 1);
        double load = ConfigReader.read(YamlFile.parse(everySecond, file, Map.of()), file)
                .lines()
                .get(0)
                .load();
        return write(search, port, report, (int) Math.ceil(load / COMFORTABLE_LOAD));
    }

    private static String write(Search search, String port, Scan.Report report, int pollSeconds) {
        List<Findings.Find> line = report.findings().line();
        SerialFormat format = line.get(0).format();
        StringJoiner yaml = new StringJoiner("\n", "", "\n");
        yaml.add("# Found by 'meterwire scan'. Nothing can be written to a device until it has 'writable'.");
        yaml.add("# Without 'brokers', the agent runs a broker of its own on 127.0.0.1:1883.");
        report.cutShort()
                .ifPresent(
                        cause -> yaml.add(YamlText.comment("The scan did not finish, so there may be more: " + cause)));
        yaml.add("lines:").add("  - id: line1").add("    port: " + YamlText.scalar(port));
        if (!search.hasFixedFormat() || search.baud() != null) {
            yaml.add("    baud: " + format.baud());
            yaml.add("    parity: " + format.parity().word());
            yaml.add("    stop_bits: " + format.stopBits());
        }
        if (search.direction() != Direction.ADAPTER) {
            yaml.add("    direction: " + search.direction().keyword());
        }
        if (search.port() instanceof PortName.Listen) {
            yaml.add("    # Any caller is taken for its modem until the line has a 'greeting'.");
        }
        yaml.add("    devices:");
        line.forEach(find -> device(yaml, find.sighting(), pollSeconds));
        for (Findings.Find find : report.findings().elsewhere()) {
            yaml.add(YamlText.comment("Left out: %s, which answers at %s. A line has one speed and parity."
                    .formatted(find.sighting().inWords(), find.format())));
        }
        return yaml.toString();
    }

    private static void device(StringJoiner yaml, Sighting sighting, int pollSeconds) {
        Model model = sighting.model();
        yaml.add("      "
                + YamlText.comment(model.title() + (sighting.remark().isEmpty() ? "" : "; " + sighting.remark())));
        yaml.add("      - id: " + model.id() + "-" + sighting.address());
        yaml.add("        model: " + model.id());
        yaml.add("        address: " + sighting.address()
                + (sighting.isAnyone() && !sighting.options().containsKey(FramingOption.KEY)
                        ? "  # only while it is alone on the line; its own was not among those tried"
                        : ""));
        yaml.add("        poll: " + pollSeconds + "s");
        sighting.options().forEach((key, value) -> yaml.add("        " + key + ": " + value));
    }
}
