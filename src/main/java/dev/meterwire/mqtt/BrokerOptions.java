package dev.meterwire.mqtt;

import static dev.meterwire.yaml.ValueType.duration;
import static dev.meterwire.yaml.ValueType.either;
import static dev.meterwire.yaml.ValueType.flag;
import static dev.meterwire.yaml.ValueType.integer;
import static dev.meterwire.yaml.ValueType.oneOf;
import static dev.meterwire.yaml.ValueType.text;

import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import java.time.Duration;
import java.util.List;

/**
 * What a broker can take, and which commands are taken from it. The keys that a format needs too are public.
 *
 * @param mqtt5 false for MQTT 3.1.1
 * @param retain whether it keeps retained messages
 * @param maxPacket in bytes
 * @param rateLimits on messages; empty for none
 * @param expiringOnly whether a command must carry a time
 */
public record BrokerOptions(
        boolean mqtt5, boolean retain, int maxPacket, List<RateLimit> rateLimits, boolean expiringOnly) {
    /** The longest packet that MQTT can describe. */
    static final int LONGEST_PACKET = 268_435_455;

    private static final int SMALLEST_LIMIT = 512;
    private static final String EXPIRING = "expiring";

    public static final BrokerOptions DEFAULTS = new BrokerOptions(false, true, LONGEST_PACKET, List.of(), false);

    public static final Key<String> COMMANDS = Key.of(
                    "commands",
                    either(oneOf(EXPIRING), flag().map(String::valueOf)),
                    "`false` makes the broker read-only. `expiring` takes only commands that [carry a time](commands.md), and gate closes.")
            .orElse("true");
    public static final Key<Integer> MAX_PAYLOAD = Key.of(
                    "max_payload",
                    either(
                            integer(SMALLEST_LIMIT, LONGEST_PACKET),
                            ValueType.size().readBy(BrokerOptions::packetSize)),
                    "The [largest message](brokers.md#size) that the broker takes, in bytes, with its topic.")
            .whenAbsent("found out from the broker; `65536` for `thingsboard`");
    public static final Key<List<RateLimit>> RATE_LIMIT = Key.of(
                    "rate_limit",
                    text(RateLimit::read),
                    "The [messages that the broker allows](brokers.md#rate): a number a second, or pairs of count and seconds, such as `\"10:1,300:60\"`.")
            .whenAbsent("no limit");
    public static final Key<Duration> MAX_COMMAND_AGE = Key.of(
                    "max_command_age",
                    either(oneOf("0").map(off -> Duration.ZERO), duration("0ms", "1d")),
                    "A command whose own timestamp is older than this is refused; `0` is off. Only `sparkplug` stamps its commands.")
            .orElse("60s");

    private static final Key<String> PROTOCOL = Key.of(
                    "protocol",
                    oneOf(List.of("3.1.1", "5"), List.of("5.0"))
                            .readBy(node -> node.text().equals("5.0") ? "5" : node.oneOf(List.of("3.1.1", "5"))),
                    "The version of MQTT. See [what MQTT 5 adds](brokers.md#mqtt-5).")
            .orElse("3.1.1");
    private static final Key<Boolean> RETAIN = Key.of(
                    "retain",
                    flag(),
                    "`false` for a broker [without retained messages](brokers.md#no-retained-messages).")
            .orElse("true");

    public static final List<Key<?>> KEYS = List.of(PROTOCOL, RETAIN, MAX_PAYLOAD, RATE_LIMIT, MAX_COMMAND_AGE);

    public BrokerOptions {
        rateLimits = List.copyOf(rateLimits);
    }

    public static BrokerOptions read(Section broker) {
        // Only some formats read it, and a mistake in it must show with the others too.
        MAX_COMMAND_AGE.get(broker);
        return new BrokerOptions(
                PROTOCOL.get(broker).equals("5"),
                RETAIN.get(broker),
                MAX_PAYLOAD.find(broker).orElse(LONGEST_PACKET),
                RATE_LIMIT.find(broker).orElse(List.of()),
                takesOnlyExpiring(broker));
    }

    public static boolean takesOnlyExpiring(Section broker) {
        return COMMANDS.get(broker).equals(EXPIRING);
    }

    private static int packetSize(Node node) {
        if (node.text().matches("[-+]?\\d+")) {
            return node.integer(SMALLEST_LIMIT, LONGEST_PACKET);
        }
        if (node.size() < SMALLEST_LIMIT || node.size() > LONGEST_PACKET) {
            throw node.expected("from " + SMALLEST_LIMIT + " to " + LONGEST_PACKET + " bytes");
        }
        return (int) node.size();
    }
}
