package dev.meterwire.scan;

import dev.meterwire.device.FramingOption;
import dev.meterwire.device.Model;
import dev.meterwire.device.Models;
import dev.meterwire.protocol.Framing;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.protocol.Request;
import dev.meterwire.protocol.SerialFormat;
import java.util.List;

/**
 * One sweep over the addresses.
 *
 * @param always whether it is made even after an earlier one has found something
 */
record ScanPass(SerialFormat format, Framing framing, boolean always) {
    /** Those that can work this way. Any other would make a configuration that is refused. */
    List<Model> models() {
        return Models.all().stream()
                .filter(model -> model.wiring().bauds().contains(format.baud()))
                .filter(model -> model.wiring().parities().contains(format.parity()))
                .filter(model -> framing == Framing.RTU || model.options().contains(FramingOption.KEY))
                .toList();
    }

    /** Whoever is there is not known yet, so an exception reply may have a spare byte. */
    ModbusUnit unit(int address) {
        return new ModbusUnit(address, framing, ModbusUnit.STANDARD_EXCEPTIONS, true);
    }

    /** A read that any Modbus instrument answers, with data or with an exception. */
    Request knock(int address) {
        return unit(address).readHolding(1, 1);
    }

    @Override
    public String toString() {
        return framing == Framing.RTU ? format.toString() : format + " ASCII";
    }
}
