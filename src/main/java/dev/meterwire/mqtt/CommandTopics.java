package dev.meterwire.mqtt;

import java.util.List;
import java.util.regex.Pattern;

/** Knows the topics on which this agent, or another, takes orders. */
public final class CommandTopics {
    private static final Pattern JSON =
            Pattern.compile("(?s).*/(command|heartbeat|set/[^/]*|alarms/[^/]*/ack(nowledge)?)");
    private static final List<String> PLATFORMS = List.of("spBv1.0/", "v1/gateway/", "v1/devices/", "$");

    private CommandTopics() {}

    /** Whether a message there is a command or a heartbeat in the format {@code json}. */
    public static boolean isJsonCommand(String topic) {
        return JSON.matcher(topic).matches();
    }

    /** Whether a sender may have its answer published there. Anywhere else, our answer could itself be an order. */
    static boolean mayAnswerOn(String topic) {
        return topic.matches("[^+#\\p{C}]{1,1000}")
                && !isJsonCommand(topic)
                && PLATFORMS.stream().noneMatch(topic::startsWith);
    }
}
