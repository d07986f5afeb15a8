package dev.meterwire.web;

import dev.meterwire.event.Command;
import dev.meterwire.event.Freshness;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Result;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Site;
import dev.meterwire.runtime.Words;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Refuses a command that the network held up, so that a late {@code open} cannot undo a close.
 *
 * <p>Every answer carries a stamp of the agent's monotonic clock, and a client sends its newest stamp back with a
 * command. The command cannot have been sent before that moment, whatever any wall clock says. For the event loop.
 */
final class CommandFreshness {
    static final String HEADER = "Meterwire-Stamp";
    static final Duration OLDEST = Duration.ofSeconds(10);

    private final Site site;
    private final Clock clock;

    /** Added to each stamp, so that one from before a restart, when closes were forgotten, is not taken as recent. */
    private final long offset = ThreadLocalRandom.current().nextLong();

    /** When each device was last told to stop, on the monotonic clock. */
    private final Map<String, Long> stoppedAt = new HashMap<>();

    CommandFreshness(Site site, Clock clock) {
        this.site = site;
        this.clock = clock;
    }

    /** Stamps the answer as it leaves, so that the answer to a close has a stamp from after that close. */
    void addStamp(RoutingContext request) {
        request.addHeadersEndHandler(leaving -> request.response().putHeader(HEADER, stamp()));
        request.next();
    }

    String stamp() {
        return Long.toHexString(clock.nanos() + offset);
    }

    /**
     * The earliest moment at which a request that begins now can have been sent.
     *
     * @param stamp without one, all that is known is when the request began to arrive
     */
    long sentAfter(@Nullable String stamp) {
        if (stamp == null) {
            return clock.nanos();
        }
        // A damaged stamp counts as too old. Refusing the request here would refuse a close as well.
        return stamp.matches("\\p{XDigit}{1,16}")
                ? Long.parseUnsignedLong(stamp, 16) - offset
                : clock.nanos() - 2 * OLDEST.toNanos();
    }

    /** Is told of the commands from every source outside the agent, as they arrive. */
    void observe(Command command) {
        if (isStop(command)) {
            withComponents(command.device()).forEach(device -> stoppedAt.put(device, clock.nanos()));
        }
    }

    /** The agent's own closes, such as a failsafe's, go straight to their line, so only their results show them. */
    void observe(Result result) {
        if (!result.command().origin().isExternal()) {
            observe(result.command());
        }
    }

    /** The command with what is left of its life. Once that is gone, only a close in it is still written. */
    Command withLifeLeft(Command command, long sentAfter) {
        long age = clock.nanos() - sentAfter;
        return command.withFreshness(Freshness.JUST_SENT.living(age < 0 ? Duration.ZERO : OLDEST.minusNanos(age)));
    }

    /** Why the command must not run; empty if it may. A close always may. */
    Optional<Outcome> refusal(Command command, long sentAfter) {
        if (isStop(command)) {
            return Optional.empty();
        }
        long age = clock.nanos() - sentAfter;
        if (age < 0 || age > OLDEST.toNanos()) {
            return Optional.of(Outcome.rejected(
                    Reason.EXPIRED,
                    "it may have been held up: its sender had last heard from the agent over " + Words.duration(OLDEST)
                            + " ago, or before a restart"));
        }
        return withComponents(command.device()).map(stoppedAt::get).anyMatch(at -> at != null && at - sentAfter > 0)
                ? Optional.of(Outcome.superseded("a close arrived while this was on its way; nothing was written"))
                : Optional.empty();
    }

    /** A mixer's commands move the gates of its components, which its identity lists. */
    private Stream<String> withComponents(String id) {
        Stream<String> components = site.device(id).stream()
                .flatMap(device ->
                        Stream.ofNullable(device.meta().description().identity().get("components")))
                .flatMap(names -> Stream.of(names.display().split(",")));
        return Stream.concat(Stream.of(id), components);
    }

    private boolean isStop(Command command) {
        return site.device(command.device())
                .flatMap(device -> device.meta().description().stopIn(command.order()))
                .isPresent();
    }
}
