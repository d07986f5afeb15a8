package dev.meterwire.device.vkg2;

import dev.meterwire.event.Value;
import java.util.LinkedHashMap;
import java.util.Map;

/** All that is known of the instrument, other than its values. */
record InstrumentInfo(Firmware firmware, Identity details, Configuration configuration) {
    InstrumentInfo withoutSettings() {
        return new InstrumentInfo(firmware.withoutSettings(), details, configuration);
    }

    InstrumentInfo with(Identity newDetails) {
        return new InstrumentInfo(firmware, newDetails, configuration);
    }

    InstrumentInfo with(Configuration newConfiguration) {
        return new InstrumentInfo(firmware, details, newConfiguration);
    }

    Map<String, Value> identity() {
        Map<String, Value> identity = new LinkedHashMap<>();
        identity.put("firmware", Value.of(firmware.display()));
        details.describe(identity);
        configuration.describe(identity);
        return identity;
    }
}
