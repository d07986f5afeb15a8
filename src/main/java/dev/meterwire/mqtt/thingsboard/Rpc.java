package dev.meterwire.mqtt.thingsboard;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.meterwire.event.Command;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Result;
import dev.meterwire.event.Typed;
import dev.meterwire.event.Value;
import dev.meterwire.json.CommandJson;
import dev.meterwire.json.EventJson;
import dev.meterwire.json.Json;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads {@code {"device":"argon","data":{"id":1,"method":"set","params":{...}}}}, and writes the reply. */
final class Rpc {
    private static final String SET = "set";
    private static final String SET_ONE = "set/";
    private static final String HEARTBEAT = "heartbeat";
    private static final String EXPIRES = "expires";
    private static final String VALUE = "value";
    private static final int LONGEST_DEVICE = 100;

    private @Nullable String device;
    private @Nullable Integer id;
    private @Nullable String method;
    private Map<String, Value> values = Map.of();
    private @Nullable String bare;
    private @Nullable Long expires;
    private Order.@Nullable Unreadable problem;
    private boolean idOutsideData;

    private Rpc() {}

    /** Never throws. What is wrong with a request becomes its {@link Order.Unreadable}. */
    static Rpc read(byte[] payload) {
        Rpc rpc = new Rpc();
        // An oversized request is read too, for the device and the id that its refusal needs.
        try (JsonParser in = Json.parser(Typed.clean(new String(payload, UTF_8)))) {
            rpc.envelope(in);
        } catch (IOException e) {
            rpc.problem = CommandJson.unreadable(e);
        }
        if (payload.length > CommandJson.MAX_BYTES) {
            rpc.problem = CommandJson.tooLarge();
        }
        return rpc;
    }

    /** Requests and replies share a topic, so a plain broker hands us our own. */
    boolean isReply() {
        return idOutsideData && method == null;
    }

    /** Empty if it names no device. */
    Optional<Command> command(Function<String, Origin> originReplyingTo) {
        if (device == null || device.isEmpty() || device.length() > LONGEST_DEVICE) {
            return Optional.empty();
        }
        return Optional.of(Command.of(device, order(), originReplyingTo.apply(id == null ? "" : id.toString()))
                .withId(id == null ? null : "rpc-" + id)
                .expiring(expires));
    }

    /** Null if the request has none. */
    @Nullable
    Integer id() {
        return id;
    }

    boolean isHeartbeat() {
        return HEARTBEAT.equals(method) && id != null && problem == null;
    }

    /** Whether a heartbeat speaks for every device, and not only for the one that it is sent to. */
    boolean isForAll() {
        return "all".equalsIgnoreCase(bare) || Value.of(true).equals(values.get("all"));
    }

    byte[] heartbeatReply(boolean counted) {
        return Json.object(out -> {
            out.writeStringField("device", device);
            out.writeNumberField("id", requireNonNull(id));
            out.writeObjectFieldStart("data");
            out.writeBooleanField("success", counted);
            out.writeEndObject();
        });
    }

    static byte[] reply(Result result) {
        return Json.object(out -> {
            out.writeStringField("device", result.command().device());
            out.writeFieldName("id");
            out.writeNumber(result.command().origin().replyTo());
            out.writeObjectFieldStart("data");
            EventJson.of(result).write(out);
            out.writeEndObject();
        });
    }

    private void envelope(JsonParser in) throws IOException {
        if (in.nextToken() != JsonToken.START_OBJECT) {
            return;
        }
        for (String key = in.nextFieldName(); key != null; key = in.nextFieldName()) {
            JsonToken token = in.nextToken();
            idOutsideData |= key.equals("id");
            if (key.equals("device") && token == JsonToken.VALUE_STRING) {
                device = in.getText();
            } else if (key.equals("data") && token == JsonToken.START_OBJECT) {
                data(in);
            }
            in.skipChildren();
        }
        if (in.nextToken() != null) {
            problem = malformed("there is more after the JSON object");
        }
    }

    private void data(JsonParser in) throws IOException {
        for (String key = in.nextFieldName(); key != null; key = in.nextFieldName()) {
            JsonToken token = in.nextToken();
            if (key.equals("id") && token == JsonToken.VALUE_NUMBER_INT) {
                id = in.getIntValue();
            } else if (key.equals("method") && token == JsonToken.VALUE_STRING) {
                method = CommandJson.name(in.getText());
            } else if (key.equals("params") && token != JsonToken.VALUE_NULL) {
                params(in, token);
            }
            in.skipChildren();
        }
    }

    private void params(JsonParser in, JsonToken token) throws IOException {
        if (token.isScalarValue()) {
            bare = in.getText();
            return;
        }
        try {
            values = CommandJson.values(in, "params");
        } catch (Rejection wrong) {
            problem = malformed(wrong.outcome().message());
        }
        Value time = values.get(EXPIRES);
        if (time instanceof Value.Numeric millis) {
            expires = (long) millis.value();
            values = new LinkedHashMap<>(values);
            values.remove(EXPIRES);
        } else if (time != null) {
            problem = malformed("expires must be a time in epoch milliseconds");
        }
    }

    private Order order() {
        if (problem != null) {
            return problem;
        }
        if (id == null || method == null) {
            return malformed("the request's data needs a whole number as its id, and a method");
        }
        if (method.startsWith(SET_ONE)) {
            Value value = bare != null ? Value.of(bare) : values.size() == 1 ? values.get(VALUE) : null;
            return value == null
                    ? malformed(Typed.quote(method) + " takes one bare value as its params, or an object with 'value'")
                    : new Order.Write(Map.of(method.substring(SET_ONE.length()), value));
        }
        if (bare != null && !bare.isEmpty()) {
            return malformed(
                    "params must be an object of names and values; for a bare value use the method set/<point>");
        }
        return method.equals(SET) ? new Order.Write(values) : new Order.Run(method, values);
    }

    private static Order.Unreadable malformed(String message) {
        return new Order.Unreadable(Reason.MALFORMED, message);
    }
}
