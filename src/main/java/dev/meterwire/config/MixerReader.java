package dev.meterwire.config;

import dev.meterwire.device.Access;
import dev.meterwire.event.Description;
import dev.meterwire.event.Point;
import dev.meterwire.event.Value;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.process.MixerConfig;
import dev.meterwire.runtime.FlowUnit;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Mistakes;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Reads the mixers. */
final class MixerReader {
    private static final int MOST_COMPONENTS = 16;

    private static final Key<String> ID = Key.of(
                    "id", ValueType.id(), "Its name as a device, so unique among the devices.")
            .required();
    private static final Key<List<Node>> COMPONENTS = Key.of(
                    "components",
                    ValueType.listOf(ValueType.id()).readBy(Node::list),
                    "The ids of 2 to 16 controllers, each with a `full_scale` that is a flow.")
            .required();
    private static final Key<String> UNIT = Key.of(
                    "unit", ValueType.text(), "The unit of `total_rate`, such as `sccm` or `l/min`.")
            .whenAbsent("the first component's");
    private static final Key<Double> TOLERANCE = Key.of(
                    "tolerance",
                    ValueType.number()
                            .readBy(node -> node.valueOf(Point.number("the tolerance", "%", "")
                                            .range(0.01, 100))
                                    .number()
                                    .orElseThrow()),
                    "By how many percentage points a measured share may differ from the one asked for.")
            .orElse("2");
    private static final Key<Duration> TOLERANCE_TIME = Key.of(
                    "tolerance_time",
                    ValueType.duration("100ms", "1h"),
                    "For how long it may differ by more, before every component is closed.")
            .orElse("5s");

    static final ValueType<Section> SECTION =
            ValueType.section(ID, COMPONENTS, Access.WRITABLE, Access.LIMITS, UNIT, TOLERANCE, TOLERANCE_TIME);

    private final Map<String, DeviceConfig> devices;
    private final UniqueNames ids = new UniqueNames();

    MixerReader(Map<String, DeviceConfig> devices) {
        this.devices = devices;
    }

    MixerConfig mixer(Node node) {
        Section mixer = SECTION.read(node);
        String id = ID.get(mixer);
        ids.claim(id, ID.node(mixer), "two mixers have the id '" + id + "'; give each its own");
        if (devices.containsKey(id)) {
            throw ID.node(mixer).error("a device has the id '" + id + "' already; give the mixer its own");
        }
        List<Node> names = COMPONENTS.get(mixer);
        if (names.size() < 2 || names.size() > MOST_COMPONENTS) {
            throw COMPONENTS.node(mixer).error("list from 2 to " + MOST_COMPONENTS + " controllers");
        }
        UniqueNames listed = new UniqueNames();
        List<MixerConfig.Component> own = Mistakes.each(names, name -> component(name, listed));
        String unit = UNIT.find(mixer).orElse(own.get(0).rate().unit());
        List<MixerConfig.Component> components = own.stream()
                .map(component ->
                        inUnit(component, unit, UNIT.isGiven(mixer) ? UNIT.node(mixer) : COMPONENTS.node(mixer)))
                .toList();
        Description catalogue = MixerConfig.describe(components, unit);
        Access access = Access.read(mixer, catalogue);
        Description limited = access.apply(catalogue);
        List<Point> shares = limited.points().stream()
                .filter(point -> point.settable() && point.unit().equals("%"))
                .toList();
        if (shares.stream().mapToDouble(Point::min).sum() > 100
                || shares.stream().mapToDouble(Point::max).sum() < 100) {
            throw Access.LIMITS.node(mixer).error("within these limits, the shares cannot add up to 100");
        }
        return new MixerConfig(
                id, components, limited, access.writable(), TOLERANCE.get(mixer), TOLERANCE_TIME.get(mixer));
    }

    private MixerConfig.Component component(Node name, UniqueNames listed) {
        DeviceConfig device = ProcessReader.named(devices, name.text(), name).getValue();
        listed.claim(device.id().toLowerCase(Locale.ROOT), name, device.id() + " is listed twice");
        Description offered = device.access().apply(device.blueprint().catalogue());
        Point rate = offered.point(MixerConfig.SETPOINT_RATE)
                .filter(point -> point.settable()
                        && Double.isFinite(point.max())
                        && offered.point(MixerConfig.FLOW_RATE).isPresent())
                .filter(point -> FlowUnit.parse(point.unit()).isPresent())
                .filter(point -> offered.stopValues().equals(Map.of(MixerConfig.GATE, Value.of(MixerConfig.CLOSED))))
                .orElseThrow(() -> name.error(device.id()
                        + " must be a flow controller with a 'full_scale' in a unit of flow, like sccm, slm or l/h"));
        if (!offered.point(MixerConfig.GATE).orElseThrow().choices().contains(MixerConfig.REGULATE)) {
            throw name.error("the limits of " + device.id() + " forbid its gate to regulate");
        }
        return new MixerConfig.Component(device.id(), rate, 1);
    }

    private static MixerConfig.Component inUnit(MixerConfig.Component component, String unit, Node where) {
        FlowUnit own = FlowUnit.parse(component.rate().unit()).orElseThrow();
        FlowUnit common =
                FlowUnit.parse(unit).orElseThrow(() -> where.expected("a unit of flow, like sccm, slm or l/h"));
        if (own.isMass() != common.isMass()) {
            throw where.error("%s of %s cannot be turned into %s"
                    .formatted(component.rate().unit(), component.device(), unit));
        }
        return new MixerConfig.Component(component.device(), component.rate(), own.in(common));
    }
}
