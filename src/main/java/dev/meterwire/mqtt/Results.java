package dev.meterwire.mqtt;

import dev.meterwire.event.Outcome;
import dev.meterwire.event.Result;
import dev.meterwire.json.EventJson;
import dev.meterwire.json.Json;
import java.util.Map;

/** Shortens a command's result for a broker with a small limit. */
public final class Results {
    private Results() {}

    /** The JSON of the result {@linkplain #within within} that many bytes. */
    public static byte[] json(int bytes, Result result) {
        byte[] whole = Json.object(EventJson.of(result));
        return whole.length <= bytes ? whole : Json.object(EventJson.of(within(bytes, result)));
    }

    /** The result itself if its JSON has at most that many bytes, and otherwise one with only its status and reason. */
    public static Result within(int bytes, Result result) {
        if (Json.object(EventJson.of(result)).length <= bytes) {
            return result;
        }
        Outcome whole = result.outcome();
        String message = "the result is larger than max_payload, so its message and values are left out";
        return new Result(
                result.command(), new Outcome(whole.status(), whole.reason(), message, Map.of()), result.ts());
    }
}
