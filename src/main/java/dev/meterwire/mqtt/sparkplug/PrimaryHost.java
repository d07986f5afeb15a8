package dev.meterwire.mqtt.sparkplug;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.meterwire.json.CommandJson;
import dev.meterwire.json.Json;
import java.io.IOException;

/** Judges the primary host's STATE messages. It outlives connections, since a stale will can come on any of them. */
final class PrimaryHost {
    enum News {
        ONLINE,
        OFFLINE,
        /** From an earlier session of the host. */
        STALE,
        UNREADABLE
    }

    private final String id;
    private long lastState = Long.MIN_VALUE;
    private long lastOnline = Long.MIN_VALUE;

    PrimaryHost(String id) {
        this.id = id;
    }

    String id() {
        return id;
    }

    String topic() {
        return Topics.NAMESPACE + "STATE/" + id;
    }

    News hear(byte[] payload) {
        if (payload.length > CommandJson.MAX_BYTES) {
            return News.UNREADABLE;
        }
        Boolean online = null;
        Long timestamp = null;
        try (JsonParser in = Json.parser(new String(payload, UTF_8))) {
            if (in.nextToken() != JsonToken.START_OBJECT) {
                return News.UNREADABLE;
            }
            for (String key = in.nextFieldName(); key != null; key = in.nextFieldName()) {
                JsonToken token = in.nextToken();
                if (key.equals("online") && token.isBoolean()) {
                    online = in.getBooleanValue();
                } else if (key.equals("timestamp") && token.isNumeric()) {
                    timestamp = in.getLongValue();
                }
                in.skipChildren();
            }
        } catch (IOException notJson) {
            return News.UNREADABLE;
        }
        return online == null || timestamp == null ? News.UNREADABLE : judge(online, timestamp);
    }

    private News judge(boolean online, long timestamp) {
        if (timestamp < (online ? lastState : lastOnline)) {
            return News.STALE;
        }
        lastState = timestamp;
        lastOnline = online ? timestamp : lastOnline;
        return online ? News.ONLINE : News.OFFLINE;
    }
}
