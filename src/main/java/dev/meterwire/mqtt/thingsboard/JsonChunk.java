package dev.meterwire.mqtt.thingsboard;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * A JSON object of keys that fits one message.
 *
 * @param points how many keys it has
 */
record JsonChunk(String json, int bytes, int points) {
    /**
     * Shares the keys out among as few chunks as the limiter permits.
     *
     * @param tooLarge is told of a key that no message can hold; it is left out
     */
    static List<JsonChunk> cut(Map<String, String> keys, RateLimiter limiter, Consumer<String> tooLarge) {
        int mostPoints = limiter.mostPoints();
        List<JsonChunk> chunks = new ArrayList<>();
        List<String> fields = new ArrayList<>();
        int bytes = 0;
        for (Map.Entry<String, String> key : keys.entrySet()) {
            String field = Keys.quoted(key.getKey()) + ":" + key.getValue();
            int size = field.getBytes(UTF_8).length + 1;
            if (size > limiter.mostBytes()) {
                tooLarge.accept(key.getKey());
                continue;
            }
            if (bytes + size > limiter.mostBytes() || fields.size() == mostPoints) {
                chunks.add(of(fields, bytes));
                fields.clear();
                bytes = 0;
            }
            fields.add(field);
            bytes += size;
        }
        if (!fields.isEmpty()) {
            chunks.add(of(fields, bytes));
        }
        return chunks;
    }

    /** As an item of telemetry. */
    JsonChunk at(long ts) {
        String head = "{\"ts\":" + ts + ",\"values\":";
        return new JsonChunk(head + json + "}", head.length() + bytes + 1, points);
    }

    private static JsonChunk of(List<String> fields, int bytes) {
        return new JsonChunk("{" + String.join(",", fields) + "}", bytes + 1, fields.size());
    }
}
