package dev.meterwire.device.vkg2;

import dev.meterwire.device.ModbusSimulator.Refused;
import dev.meterwire.runtime.Secret;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;

/** The simulated instrument's gas and limiter settings, behind its password. */
final class SimulatedSettings {
    /** The gas as its archive has it, whatever is set later. */
    static final byte[] FIRST_GAS = ByteBuffer.allocate(16)
            .putFloat(0.4f)
            .putFloat(1.1f)
            .putFloat(0.69f)
            .putFloat(745)
            .array();

    private final Map<Integer, byte[]> blocks = new HashMap<>(
            Map.of(Requests.GAS, FIRST_GAS, Requests.LIMITERS, new byte[SettingsBlock.LIMITERS.length()]));
    private Secret password = new Secret("0".repeat(Requests.PASSWORD_LENGTH));
    private boolean unlocked;

    void password(String digits) {
        password = new Secret(digits);
    }

    byte[] read(int array) {
        byte[] block = blocks.get(array);
        if (block == null) {
            throw new Refused(Requests.NOT_SUPPORTED);
        }
        return block;
    }

    /** Without the password just before it, a write is acknowledged and ignored. */
    void write(int array, byte[] bytes) {
        if (array == Requests.PASSWORD) {
            unlocked = password.matches(bytes);
            return;
        }
        if (bytes.length != read(array).length) {
            throw new Refused(Requests.NOT_SUPPORTED);
        }
        if (unlocked) {
            blocks.put(array, bytes);
        }
        unlocked = false;
    }
}
