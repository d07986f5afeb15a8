package dev.meterwire.scan;

import dev.meterwire.device.Model;
import dev.meterwire.device.Models;
import dev.meterwire.device.Wiring;
import dev.meterwire.line.link.Direction;
import dev.meterwire.line.link.PortName;
import dev.meterwire.protocol.Framing;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.protocol.SerialFormat.Parity;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The parameters of a scan: its port, and the formats and addresses to try.
 *
 * @param baud null for every speed
 * @param parity null for every parity
 * @param timeout the wait at each address for a reply's first byte; a later reply is still overheard
 * @param exhaustive whether to go on after instruments have been found
 */
public record Search(
        PortName port,
        Direction direction,
        @Nullable Integer baud,
        @Nullable Parity parity,
        List<Integer> addresses,
        Duration timeout,
        boolean exhaustive) {

    private static final Duration LOCAL_TIMEOUT = Duration.ofMillis(100);
    private static final Duration REMOTE_TIMEOUT = Duration.ofMillis(200);

    private static final Duration MODEM_TIMEOUT = Duration.ofSeconds(2);
    private static final int MODBUS_TCP_PORT = 502;

    public Search {
        addresses = List.copyOf(addresses);
    }

    public static Duration usualTimeout(PortName port) {
        return port instanceof PortName.Listen ? MODEM_TIMEOUT : port.isRemote() ? REMOTE_TIMEOUT : LOCAL_TIMEOUT;
    }

    /** The speeds that a configuration can have. */
    public static List<Integer> bauds() {
        return wirings()
                .flatMap(wiring -> wiring.bauds().stream())
                .distinct()
                .sorted()
                .toList();
    }

    /** Whether the far end keeps its own speed and parity, so that only the protocol is to be found. */
    boolean hasFixedFormat() {
        return !port.canRetune();
    }

    /**
     * The likeliest first. Without parity they have two stop bits, which an instrument that needs only one takes for a
     * short pause. Every factory setting is tried even after a find, since new instruments on one line differ in them.
     */
    List<ScanPass> passes() {
        List<Integer> factory =
                baud != null ? List.of(baud) : byPopularity(wirings().map(Wiring::baud), 1);
        if (hasFixedFormat()) {
            SerialFormat assumed = format(factory.get(0), parity == null ? Parity.NONE : parity);
            ScanPass rtu = new ScanPass(assumed, Framing.RTU, false);
            ScanPass ascii = new ScanPass(assumed, Framing.ASCII, false);
            ScanPass modbusTcp = new ScanPass(assumed, Framing.RTU, true, false);
            if (!(port instanceof PortName.Tcp tcp)) {
                return List.of(rtu, ascii);
            }
            return tcp.server().port() == MODBUS_TCP_PORT
                    ? List.of(modbusTcp, rtu, ascii)
                    : List.of(rtu, modbusTcp, ascii);
        }
        // The generic model has every speed, so it takes a second one to make a speed worth trying unasked.
        List<Integer> others = new ArrayList<>(
                baud != null ? List.of() : byPopularity(wirings().flatMap(wiring -> wiring.bauds().stream()), 2));
        others.removeAll(factory);
        List<ScanPass> passes = new ArrayList<>();
        factory.forEach(speed -> passes.add(new ScanPass(format(speed, Parity.NONE), Framing.RTU, true)));
        passes.addAll(passes(factory, Parity.EVEN, Framing.RTU));
        passes.addAll(passes(others, Parity.NONE, Framing.RTU));
        passes.addAll(passes(factory, Parity.ODD, Framing.RTU));
        passes.addAll(passes(others, Parity.EVEN, Framing.RTU));
        passes.addAll(passes(others, Parity.ODD, Framing.RTU));
        factory.forEach(speed -> passes.add(new ScanPass(new SerialFormat(speed, Parity.NONE, 1), Framing.RTU, false)));
        Stream.of(Parity.values()).forEach(any -> passes.addAll(passes(factory, any, Framing.ASCII)));
        passes.removeIf(pass -> parity != null && pass.format().parity() != parity);
        return passes;
    }

    private static List<ScanPass> passes(List<Integer> speeds, Parity parity, Framing framing) {
        return speeds.stream()
                .map(speed -> new ScanPass(format(speed, parity), framing, false))
                .toList();
    }

    private static SerialFormat format(int baud, Parity parity) {
        return new SerialFormat(baud, parity, parity == Parity.NONE ? 2 : 1);
    }

    /** Of two that are as common, the faster, since it is tried sooner. */
    private static List<Integer> byPopularity(Stream<Integer> speeds, int atLeast) {
        Map<Integer, Long> counts = speeds.collect(Collectors.groupingBy(speed -> speed, Collectors.counting()));
        return counts.entrySet().stream()
                .filter(count -> count.getValue() >= atLeast)
                .sorted(Map.Entry.<Integer, Long>comparingByValue()
                        .thenComparing(Map.Entry.comparingByKey())
                        .reversed())
                .map(Map.Entry::getKey)
                .toList();
    }

    private static Stream<Wiring> wirings() {
        return Models.all().stream().map(Model::wiring);
    }
}
