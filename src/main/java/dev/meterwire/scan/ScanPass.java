package dev.meterwire.scan;

import dev.meterwire.device.FramingOption;
import dev.meterwire.device.Model;
import dev.meterwire.device.Models;
import dev.meterwire.protocol.Framing;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.protocol.Request;
import dev.meterwire.protocol.SerialFormat;
import java.util.List;
import java.util.Locale;

/**
 * One pass over the addresses.
 *
 * @param modbusTcp whether its requests go as Modbus TCP; the framing is then RTU, in which the models make them
 * @param always whether it is made even after an earlier one has found something
 */
record ScanPass(SerialFormat format, Framing framing, boolean modbusTcp, boolean always) {
    ScanPass(SerialFormat format, Framing framing, boolean always) {
        this(format, framing, false, always);
    }

    /** Those that can work this way. Any other would make a configuration that is refused. */
    List<Model> models() {
        if (modbusTcp) {
            return Models.all().stream().filter(FramingOption::offersTcp).toList();
        }
        return Models.all().stream()
                .filter(model -> model.wiring().bauds().contains(format.baud()))
                .filter(model -> model.wiring().parities().contains(format.parity()))
                .filter(model -> framing == Framing.RTU || FramingOption.offersAscii(model))
                .toList();
    }

    /** Whether it is plain Modbus RTU, which a configuration need not name. */
    boolean isRtu() {
        return framing == Framing.RTU && !modbusTcp;
    }

    /** As a device's {@code framing} has it. */
    String framingWord() {
        return modbusTcp ? "tcp" : framing.name().toLowerCase(Locale.ROOT);
    }

    /** Like "Modbus RTU". */
    String protocol() {
        return "Modbus " + framingWord().toUpperCase(Locale.ROOT);
    }

    /** Whoever is there is not known yet, so an exception reply may have a spare byte. */
    ModbusUnit unit(int address) {
        return new ModbusUnit(address, framing, ModbusUnit.STANDARD_EXCEPTIONS, true);
    }

    /** A read that any Modbus instrument answers, with data or with an exception. */
    Request firstRead(int address) {
        return unit(address).readHolding(1, 1);
    }

    @Override
    public String toString() {
        return modbusTcp ? protocol() : framing == Framing.RTU ? format.toString() : format + " ASCII";
    }
}
