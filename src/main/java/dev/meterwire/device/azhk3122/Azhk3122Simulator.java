package dev.meterwire.device.azhk3122;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.meterwire.device.ModbusSimulator;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.Framing;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** An AZhK-3122.P.I on a boiler's feed water. It answers Modbus RTU and ASCII alike. */
public final class Azhk3122Simulator extends ModbusSimulator {
    private static final int DEVICE_ID = 0x71;
    private static final int RUNNING = 0xFF;
    private static final Map<Integer, Integer> SHORTEST_DATA = Map.of(0x03, 4, 0x04, 4, 0x06, 4, 0x08, 4, 0x10, 7);

    private final Variant variant;
    private final SimulatedRegisters registers;
    private final SimulatedPort port = new SimulatedPort();

    public Azhk3122Simulator(int address, Variant variant, InstantSource time) {
        this.variant = variant;
        this.registers = new SimulatedRegisters(address, variant, time);
    }

    /** Sets the error register, whose bits depend on the variant. */
    public synchronized void errors(int bits) {
        registers.errors(bits);
    }

    @Override
    protected List<Framing> framings() {
        return List.of(Framing.RTU, Framing.ASCII);
    }

    @Override
    protected boolean hears(int asked) {
        return asked == registers.address();
    }

    @Override
    protected Optional<byte[]> serve(int function, byte[] data) {
        // An ASCII frame ends at its delimiter, however little it holds.
        if (data.length < SHORTEST_DATA.getOrDefault(function, 0)) {
            throw new Refused(ILLEGAL_VALUE);
        }
        return port.serve(function, data, () -> switch (function) {
            case 0x03, 0x04 -> Bytes.counted(registers.read(Bytes.word(data, 0), Bytes.word(data, 1)));
            case 0x06 -> write(data, 2);
            case 0x10 -> write(data, 5);
            case Azhk3122Driver.REPORT_ID -> serverId();
            default -> throw new Refused(ILLEGAL_FUNCTION);
        });
    }

    private byte[] write(byte[] request, int valuesAt) {
        registers.write(Bytes.word(request, 0), Arrays.copyOfRange(request, valuesAt, request.length));
        return Arrays.copyOf(request, 4);
    }

    private byte[] serverId() {
        byte[] text = ("AGK-3122PI " + variant.firmwarePrefix + ".02.01 06:10:2015").getBytes(US_ASCII);
        return Bytes.counted(Bytes.join(new byte[] {DEVICE_ID, (byte) RUNNING}, text));
    }
}
