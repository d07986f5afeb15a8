package dev.meterwire.mqtt;

import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.TokenBucket;
import dev.meterwire.yaml.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** At most so many in any span of so many seconds. */
public record RateLimit(int count, int seconds) {
    private static final Pattern ONE = Pattern.compile("\\s*([1-9]\\d{0,8})\\s*(?::\\s*([1-9]\\d{0,6})\\s*)?");

    public static List<RateLimit> read(Node node) {
        return parse(node.text())
                .orElseThrow(
                        () -> node.expected("a number a second, or pairs of count:seconds such as \"10:1,300:60\""));
    }

    /** ThingsBoard's own notation, so that limits can be copied from a tenant profile. */
    public static Optional<List<RateLimit>> parse(String text) {
        List<RateLimit> limits = new ArrayList<>();
        for (String part : text.split(",", -1)) {
            Matcher pair = ONE.matcher(part);
            // Among several, each needs its seconds: "1,500" is not one a second and five hundred a second.
            if (!pair.matches() || (pair.group(2) == null && text.contains(","))) {
                return Optional.empty();
            }
            int seconds = pair.group(2) == null ? 1 : Integer.parseInt(pair.group(2));
            limits.add(new RateLimit(Integer.parseInt(pair.group(1)), seconds));
        }
        return Optional.of(limits);
    }

    /** A quarter may go at once. */
    public int burst() {
        return Math.max(1, count / 4);
    }

    /** The other three quarters are spread over the span, so no span holds more than the count, wherever it starts. */
    public TokenBucket bucket(Clock clock) {
        return new TokenBucket(0.75 * count / seconds, burst(), clock);
    }
}
