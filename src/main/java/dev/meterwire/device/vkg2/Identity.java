package dev.meterwire.device.vkg2;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.meterwire.event.Value;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.zip.CRC32;

/** What the instrument was told about itself when it was set up. The protocol has no serial number. */
record Identity(String organisation, int district, int number, boolean isProtected, int type) {
    static final int LENGTH = 17;

    private static final int ORGANISATION_LENGTH = 13;

    static Identity of(byte[] data) {
        byte[] code = Arrays.copyOf(data, ORGANISATION_LENGTH);
        // How the code is stored is not stated, so anything but plain text is shown in hex.
        String text = new String(code, US_ASCII).replaceFirst("\\x00+$", "");
        String organisation =
                text.matches("[ -~]*") ? text.strip() : HexFormat.of().formatHex(code);
        return new Identity(organisation, data[13] & 0xFF, data[14] & 0xFF, data[15] != 0, data[16] & 0xFF);
    }

    /** Tells one instrument from another in a stored position, so it must not change between releases. */
    String fingerprint() {
        CRC32 sum = new CRC32();
        sum.update((organisation + "/" + district + "/" + number + "/" + type).getBytes(US_ASCII));
        return Long.toHexString(sum.getValue());
    }

    void describe(Map<String, Value> identity) {
        identity.put("organisation", Value.of(organisation));
        identity.put("district", Value.of(district));
        identity.put("device_number", Value.of(number));
        identity.put("device_type", Value.of(type));
        identity.put("protected", Value.of(isProtected));
    }
}
