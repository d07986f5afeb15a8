package dev.meterwire.device;

import dev.meterwire.protocol.SerialFormat;
import java.time.Duration;
import java.util.List;
import java.util.Set;

/**
 * The serial settings, timing and address range that a model supports.
 *
 * @param baud as it leaves the factory
 * @param stopBits without parity; with parity it is one
 * @param silence before every frame on its line, where that is more than Modbus asks for
 * @param timeout the default wait for a reply's first byte
 */
public record Wiring(
        List<Integer> bauds,
        int baud,
        Set<SerialFormat.Parity> parities,
        int stopBits,
        Duration silence,
        Duration timeout,
        Addresses addresses) {

    /**
     * The addresses that a model can have.
     *
     * @param space two devices clash only if their addresses are equal and in the same space
     * @param zeroIsAnyone whether every such instrument answers address 0, so that it must be alone to use it
     */
    public record Addresses(String space, int min, int max, boolean zeroIsAnyone) {
        private static final String MODBUS = "address";

        public static Addresses modbus(int min, int max) {
            return new Addresses(MODBUS, min, max, min == 0);
        }

        boolean isModbus() {
            return space.equals(MODBUS);
        }
    }
}
