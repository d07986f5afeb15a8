package dev.meterwire.device.vkg2;

import dev.meterwire.event.Value;
import java.util.LinkedHashMap;
import java.util.Map;

/** All that is known of the instrument, other than its values. */
record Profile(Firmware firmware, Details details, Configuration configuration) {
    Profile with(Details newDetails) {
        return new Profile(firmware, newDetails, configuration);
    }

    Profile with(Configuration newConfiguration) {
        return new Profile(firmware, details, newConfiguration);
    }

    Map<String, Value> identity() {
        Map<String, Value> identity = new LinkedHashMap<>();
        identity.put("firmware", Value.of(firmware.display()));
        details.describe(identity);
        configuration.describe(identity);
        return identity;
    }
}
