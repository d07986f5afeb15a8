package dev.meterwire.device.azhk3122;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.meterwire.event.Value;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.protocol.ReplyShape;
import dev.meterwire.protocol.Request;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The reply to function 11h.
 *
 * @param text such as "AGK-3122PI V01.02.01 06:10:2015"
 */
record ServerId(int deviceId, String text) {
    private static final Pattern FIRMWARE = Pattern.compile("V\\d\\d(?:\\.\\d+)+");

    static Request request(ModbusUnit unit) {
        return unit.read(Azhk3122Driver.REPORT_ID, new byte[0], ReplyShape.counted(), "read the identity");
    }

    /** The vendor gives two ids and two lengths for it, so any are taken. */
    static ServerId of(byte[] data) {
        int textAt = Math.min(2, data.length);
        String text = new String(data, textAt, data.length - textAt, US_ASCII);
        return new ServerId(
                data.length == 0 ? 0 : data[0] & 0xFF,
                text.replaceAll("[^ -~]+", " ").strip());
    }

    Optional<String> firmware() {
        Matcher matcher = FIRMWARE.matcher(text);
        return matcher.find() ? Optional.of(matcher.group()) : Optional.empty();
    }

    Optional<Variant> variant() {
        String firmware = firmware().orElse("");
        return Stream.of(Variant.values())
                .filter(variant -> firmware.startsWith(variant.firmwarePrefix))
                .findFirst();
    }

    Map<String, Value> identity() {
        Map<String, Value> identity = new LinkedHashMap<>();
        identity.put("nameplate", Value.of(text));
        identity.put("device_id", Value.of(deviceId));
        firmware().ifPresent(version -> identity.put("firmware", Value.of(version)));
        return identity;
    }
}
