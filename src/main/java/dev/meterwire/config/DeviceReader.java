package dev.meterwire.config;

import dev.meterwire.device.Access;
import dev.meterwire.device.Blueprint;
import dev.meterwire.device.Model;
import dev.meterwire.device.Models;
import dev.meterwire.device.Wiring;
import dev.meterwire.event.Description;
import dev.meterwire.event.Point;
import dev.meterwire.event.Typed;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.line.ReportRule;
import dev.meterwire.runtime.Words;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads the devices. Each model reads its own options. */
final class DeviceReader {
    private static final List<String> KEYS = List.of(
            "id", "model", "address", "poll", "timeout", "writable", "limits", "report", "failsafe", "serial_number");
    private static final Duration DEFAULT_POLL = Duration.ofSeconds(1);
    private static final Duration DEFAULT_HEARTBEAT = Duration.ofMinutes(5);
    private static final Duration NETWORK_ALLOWANCE = Duration.ofMillis(300);
    private static final Duration LONGEST = Duration.ofDays(7);

    private final UniqueNames ids = new UniqueNames();

    DeviceConfig device(Section device, boolean remote) {
        if (device.find("model").isEmpty()) {
            // So that a mistyped 'model' is named as such.
            device.allow(keys(Models.all()));
        }
        Node name = device.require("model");
        Model model = Models.find(name.text())
                .orElseThrow(() -> name.error(
                        "unknown model " + Typed.quote(name.text()) + Words.suggestion(name.text(), Models.ids())));
        device.allow(keys(List.of(model)));
        String id = ids.claimId(device.require("id"), "device");
        Wiring wiring = model.wiring();
        int address = device.require("address")
                .integer(wiring.addresses().min(), wiring.addresses().max());
        Blueprint blueprint = model.configure(address, device);
        return new DeviceConfig(
                id,
                model,
                address,
                blueprint,
                Access.read(device, blueprint),
                device.find("poll")
                        .map(node -> node.duration(Duration.ZERO, LONGEST))
                        .orElse(DEFAULT_POLL),
                device.find("timeout")
                        .map(node -> node.duration(Duration.ofMillis(1), Duration.ofSeconds(30)))
                        .orElse(wiring.timeout().plus(remote ? NETWORK_ALLOWANCE : Duration.ZERO)),
                device.find("report")
                        .flatMap(node -> report(node, blueprint.catalogue()))
                        .orElse(null),
                device.find("failsafe")
                        .map(node -> FailsafeReader.read(node.section(), blueprint))
                        .orElse(null),
                device.find("serial_number")
                        .map(node -> serialNumber(node, blueprint))
                        .orElse(null));
    }

    private static List<String> keys(List<Model> models) {
        return Stream.concat(KEYS.stream(), models.stream().flatMap(model -> model.options().stream()))
                .toList();
    }

    private static Optional<ReportRule> report(Node node, Description catalogue) {
        if (node.isScalar()) {
            boolean onChange = node.oneOf(List.of("on_change", "every_poll")).equals("on_change");
            return onChange ? Optional.of(new ReportRule(Map.of(), DEFAULT_HEARTBEAT)) : Optional.empty();
        }
        Section report = node.section().allow("on_change", "deadband", "heartbeat");
        List<String> numbers = catalogue.points().stream()
                .filter(point -> point.role() == Point.Role.READING && point.isNumeric())
                .map(Point::name)
                .toList();
        Map<String, Double> deadbands = new HashMap<>();
        report.section("deadband").entries().forEach((point, band) -> {
            if (!numbers.contains(point)) {
                throw band.error("no number in a reading has this name" + Words.suggestion(point, numbers));
            }
            String unit = catalogue.point(point).orElseThrow().unit();
            deadbands.put(
                    point,
                    band.valueOf(Point.number("the deadband", unit, "").range(0, Double.POSITIVE_INFINITY))
                            .number()
                            .orElseThrow());
        });
        Duration heartbeat = report.find("heartbeat")
                .map(value -> value.duration(Duration.ofMillis(1), LONGEST))
                .orElse(DEFAULT_HEARTBEAT);
        return Optional.of(new ReportRule(deadbands, heartbeat))
                .filter(rule -> report.find("on_change").map(Node::flag).orElse(true));
    }

    private static String serialNumber(Node node, Blueprint blueprint) {
        if (!blueprint.newDriver("").hasSerialNumber()) {
            throw node.error("this model does not report a serial number");
        }
        // A label may print leading zeros that the instrument does not send.
        return node.text().replaceFirst("^0+(?=\\d+$)", "");
    }
}
