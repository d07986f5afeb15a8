package dev.meterwire.scan;

import dev.meterwire.event.Exchanged;
import dev.meterwire.event.Keyword;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** The noise, echoes and warnings that a scan has noted besides its good replies, and the advice that follows from them. */
public final class Hearing {
    public enum Verdict implements Keyword {
        SILENCE,
        /** Nothing but our own requests. */
        ECHO,
        GARBAGE
    }

    private static final int NAMED = 4;

    private final Map<String, ScanPass> remarks = new LinkedHashMap<>();
    private final Set<String> garbled = new LinkedHashSet<>();
    private boolean echoed;

    Hearing() {}

    public Verdict verdict() {
        return !garbled.isEmpty() ? Verdict.GARBAGE : echoed ? Verdict.ECHO : Verdict.SILENCE;
    }

    /** What a person should know whether or not anything was found. */
    public List<String> remarks() {
        return List.copyOf(remarks.keySet());
    }

    /** For a scan that found nothing: what it heard, and then what to check. */
    public List<String> advice() {
        return switch (verdict()) {
            case SILENCE ->
                List.of(
                        "heard only silence: not one byte came back",
                        "that the instrument has power, and that this is its port ('meterwire ports')",
                        "the wiring: swap A and B on RS-485, or RX and TX on RS-232, and connect the ground",
                        "its address and speed, in its own menu: try --addresses 1-255, or --baud with a rare speed",
                        "behind a serial device server: its speed and parity, and the TCP port for this serial port");
            case ECHO ->
                List.of(
                        "heard only its own echo: the adapter sends and receives, but no instrument answers",
                        "that the instrument has power, and that the cable reaches it",
                        "the wiring: swap A and B on RS-485; on RS-232, look for RX joined to TX",
                        "its address and speed, in its own menu: try --addresses 1-255");
            case GARBAGE ->
                List.of(
                        "heard garbage at " + garbled.stream().limit(NAMED).collect(Collectors.joining(", "))
                                + (garbled.size() > NAMED ? " and more" : "")
                                + ": bytes came, but no reply was among them",
                        "that no other master, such as a PLC or a running agent, is using the line",
                        "the speed and parity, in the instrument's own menu: name them with --baud and --parity",
                        "the wiring: A and B swapped, no ground, or no termination and bias on a long line",
                        "that no two instruments share an address: connect one at a time");
        };
    }

    void note(ScanPass pass, Prober.Attempt attempt) {
        echoed |= attempt.echoed();
        if (attempt.ending() == Exchanged.Ending.GARBLED) {
            garbled.add(pass.toString());
        }
    }

    void remark(ScanPass pass, String remark) {
        remarks.put(remark, pass);
    }

    /** It is a Modbus TCP server, so how it took requests in another framing is of no interest. */
    void forgetSerialPasses() {
        remarks.values().removeIf(pass -> !pass.modbusTcp());
    }
}
