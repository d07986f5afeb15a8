package dev.meterwire.device.azhk3122;

import dev.meterwire.device.ModbusSimulator;
import dev.meterwire.device.ModbusSimulator.Refused;
import dev.meterwire.device.azhk3122.PortDiagnostics.Counter;
import dev.meterwire.protocol.Bytes;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The simulated analyzer's serial port: its counters, its event log and its listen-only mode. */
final class SimulatedPort {
    private static final int LOG_SIZE = 64;

    // Event bytes, as the Modbus application protocol defines them for function 0Ch.
    private static final byte RECEIVED = (byte) 0x80;
    private static final byte SENT = 0x40;
    private static final byte RESTARTED = 0x00;

    private final Map<Counter, Integer> counters = new EnumMap<>(Counter.class);
    private byte[] log = new byte[0];
    private int completed;
    private boolean listenOnly;

    /** @param otherwise serves the functions that are not the port's own */
    Optional<byte[]> serve(int function, byte[] data, Supplier<byte[]> otherwise) {
        int subfunction = function == PortDiagnostics.DIAGNOSTICS ? Bytes.word(data, 0) : -1;
        count(Counter.DEVICE_MESSAGES);
        note(RECEIVED);
        listenOnly |= subfunction == PortChanges.LISTEN_ONLY;
        if (listenOnly) {
            count(Counter.UNANSWERED);
            if (subfunction == PortChanges.RESTART) {
                restart(data);
            }
            return Optional.empty();
        }
        count(Counter.BUS_MESSAGES);
        try {
            byte[] reply = switch (function) {
                case PortDiagnostics.DIAGNOSTICS -> diagnose(subfunction, data);
                case PortDiagnostics.EVENT_COUNTER -> Bytes.words(0, completed);
                case PortDiagnostics.EVENT_LOG ->
                    Bytes.counted(Bytes.join(Bytes.words(0, completed, value(Counter.BUS_MESSAGES)), log));
                default -> otherwise.get();
            };
            completed++;
            note(SENT);
            return Optional.of(reply);
        } catch (Refused refused) {
            count(Counter.EXCEPTIONS);
            throw refused;
        }
    }

    private byte[] diagnose(int subfunction, byte[] data) {
        switch (subfunction) {
            case PortDiagnostics.ECHO, PortDiagnostics.DELIMITER -> {}
            case PortDiagnostics.CLEAR -> clear();
            case PortChanges.RESTART -> restart(data);
            case PortDiagnostics.REGISTER -> {
                return Bytes.words(subfunction, 0);
            }
            default -> {
                Counter asked = Stream.of(Counter.values())
                        .filter(counter -> counter.subfunction == subfunction)
                        .findFirst()
                        .orElseThrow(() -> new Refused(ModbusSimulator.ILLEGAL_FUNCTION));
                return Bytes.words(subfunction, value(asked));
            }
        }
        return data;
    }

    private void restart(byte[] data) {
        listenOnly = false;
        clear();
        if (Bytes.word(data, 1) == PortChanges.CLEAR_LOG) {
            log = new byte[0];
        }
        note(RESTARTED);
    }

    private void clear() {
        counters.clear();
        completed = 0;
    }

    private void count(Counter counter) {
        counters.merge(counter, 1, Integer::sum);
    }

    private int value(Counter counter) {
        return counters.getOrDefault(counter, 0);
    }

    /** The newest event comes first. */
    private void note(byte event) {
        log = Bytes.join(new byte[] {event}, Arrays.copyOf(log, Math.min(log.length, LOG_SIZE - 1)));
    }
}
