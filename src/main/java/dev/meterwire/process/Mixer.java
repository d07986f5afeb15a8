package dev.meterwire.process;

import dev.meterwire.event.Dispatch;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Result;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.CommandValues;
import dev.meterwire.runtime.Words;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.Disposable;

/** A mixer as a device: it takes commands one after another, shows what it measures, and closes everything on any fault. */
final class Mixer {
    private static final Logger LOG = LoggerFactory.getLogger(Mixer.class);
    private static final String MODEL = "mixer";
    private static final int CAPACITY = 16;

    /** For a component whose line is not running. Its close is written as soon as it is. */
    private static final Duration CLOSE_PATIENCE = Duration.ofSeconds(10);

    /** A command whose values have been checked one by one. */
    private record Accepted(Dispatch dispatch, Map<String, Value> values, Map<String, Value> before) {}

    private final MixerConfig config;
    private final ProcessContext agent;
    private final Origin origin;
    private final VirtualDevice device;
    private final List<ComponentView> components;
    /** Those that have been polled since the mixer's last reading. */
    private final Set<ComponentView> fresh = new HashSet<>();

    private final Deque<Accepted> waiting = new ArrayDeque<>();
    private Recipe recipe;
    private @Nullable Accepted current;
    private @Nullable MixerRun run;
    private String stopReason;
    private boolean suspended;

    /** @param stopReason that of the mixer which this one replaces; may be empty */
    Mixer(MixerConfig config, ProcessContext agent, String stopReason) {
        this.config = config;
        this.agent = agent;
        this.origin = Origin.of(Origin.Kind.MIXER, config.id());
        this.device = new VirtualDevice(config.id(), agent);
        this.components = config.components().stream()
                .map(component -> new ComponentView(component, agent.site()))
                .toList();
        this.recipe = new Recipe(config, Map.of());
        boolean cutShort = components.stream()
                .allMatch(component ->
                        agent.pendingCloses().purpose(component.device()).isPresent());
        this.stopReason = stopReason.isEmpty() && cutShort ? "the agent was restarted while it ran" : stopReason;
    }

    MixerConfig config() {
        return config;
    }

    String stopReason() {
        return stopReason;
    }

    void announce() {
        device.announce(MODEL, config.description(), config.writable());
        if (!stopReason.isEmpty() || components.stream().allMatch(ComponentView::isOnline)) {
            publish();
        }
    }

    void submit(Dispatch dispatch) {
        try {
            Map<String, Value> values = CommandValues.accept(
                    agent.site().device(config.id()).orElseThrow().meta(),
                    dispatch.command().order());
            Map<String, Value> before = reading();
            before.keySet().retainAll(values.keySet());
            Accepted command = new Accepted(dispatch, values, before);
            if (config.description().stopIn(dispatch.command().order()).isPresent()) {
                close(command);
            } else {
                enqueue(command);
            }
        } catch (Rejection rejection) {
            device.answer(dispatch.command(), rejection.outcome(), Map.of());
        }
    }

    void polled(String id, Map<String, Value> values) {
        component(id).ifPresent(component -> {
            component.polled(values);
            fresh.add(component);
            if (run != null) {
                run.polled(component);
            }
            if (components.stream().allMatch(other -> fresh.contains(other) || other.hasBeenGivenUp())) {
                publish();
            }
        });
    }

    void wentOffline(String id, String reason) {
        component(id).ifPresent(component -> {
            component.wentOffline(reason);
            stopIfRunning(id + " is offline: " + reason);
            publish();
        });
    }

    void completed(Result result) {
        if (run != null) {
            run.completed(result);
        }
    }

    void stopIfRunning(String reason) {
        if (run != null) {
            LOG.warn("mixer {}: closing every component: {}", config.id(), reason);
            stop(reason, Outcome.failed(Reason.NOT_APPLIED, "every component is being closed: " + reason, Map.of()));
        }
    }

    /** Stops it, and lets it not start until it is resumed. A mixer that a reload replaces never is. */
    void suspend(String reason) {
        suspended = true;
        stopIfRunning(reason);
    }

    void resume() {
        suspended = false;
    }

    void goOffline(String reason) {
        device.goOffline(reason);
    }

    private void enqueue(Accepted command) {
        Accepted last = waiting.peekLast();
        if (last != null && command.values().keySet().containsAll(last.values().keySet())) {
            answer(waiting.removeLast(), Outcome.superseded("a newer value came before this one was sent"));
        }
        if (waiting.size() == CAPACITY) {
            throw new Rejection(Reason.BUSY, CAPACITY + " commands are waiting for this mixer");
        }
        waiting.add(command);
        runNext();
    }

    private void runNext() {
        while (current == null && !waiting.isEmpty()) {
            Accepted command = waiting.remove();
            current = command;
            Future.succeededFuture().compose(ready -> apply(command)).onComplete(done -> {
                if (command.equals(current)) {
                    current = null;
                    answer(command, done.succeeded() ? done.result() : refusal(done.cause()));
                    runNext();
                }
            });
        }
    }

    private Future<Outcome> apply(Accepted command) {
        if (agent.clock().nanos() >= command.dispatch().deadline()) {
            throw new Rejection(Reason.EXPIRED, "it expired before it could be sent");
        }
        Recipe next = recipe.with(command.values());
        Future<Void> written = run != null
                ? run.change(next)
                : command.values().containsKey(MixerConfig.GATE)
                        ? start(next, command.dispatch().deadline())
                        : Future.succeededFuture();
        return written.map(done -> {
            recipe = next;
            stopReason = run == null ? stopReason : "";
            publish();
            Map<String, Value> values = new LinkedHashMap<>(next.values());
            values.put(MixerConfig.GATE, gate());
            return Outcome.applied(
                    run == null
                            ? "it is noted for the next start; nothing was written"
                            : "every component reads back its part",
                    values);
        });
    }

    private Future<Void> start(Recipe first, long deadline) {
        if (suspended) {
            throw new Rejection(Reason.OFFLINE, "the configuration is being reloaded");
        }
        if (!first.missing().isEmpty()) {
            throw new Rejection(Reason.PRECONDITION, "to start, it needs " + String.join(", ", first.missing()));
        }
        MixerRun starting = new MixerRun(first, components, agent, origin, this::stopIfRunning);
        Future<Void> started = starting.start(first, deadline);
        run = starting;
        return started.onFailure(notStored -> run = starting.equals(run) ? null : run);
    }

    private void close(Accepted command) {
        Dispatch dispatch = command.dispatch();
        String notTaken = "";
        try {
            if (command.values().size() > 1 && !dispatch.repeat()) {
                if (agent.clock().nanos() >= dispatch.deadline()) {
                    throw new Rejection(Reason.EXPIRED, "it had expired");
                }
                recipe = recipe.with(command.values());
            }
        } catch (Rejection rejection) {
            notTaken = Words.cause(rejection);
        }
        String rest = notTaken;
        Origin by = dispatch.command().origin();
        Future<Outcome> closed = stop("closed by " + by.display(), Outcome.superseded("a gate close ended it"));
        components.forEach(component -> agent.holds()
                .stopAsked(component.device(), Map.of(MixerConfig.GATE, Value.of(MixerConfig.CLOSED)), by));
        closed.onSuccess(outcome -> answer(
                command,
                rest.isEmpty() || !outcome.isApplied()
                        ? outcome
                        : Outcome.failed(
                                Reason.NOT_APPLIED,
                                outcome.message() + "; the rest was not taken: " + rest,
                                outcome.values())));
    }

    /** Closes every component, those with the tightest limits first, and gives the worst outcome of the first attempts. */
    private Future<Outcome> stop(String reason, Outcome ofCurrent) {
        Optional.ofNullable(run).ifPresent(MixerRun::end);
        run = null;
        stopReason = reason;
        List<Future<Outcome>> closes = components.stream()
                .sorted(Comparator.comparingDouble(
                        component -> config.point(component.config.share()).max()))
                .map(this::close)
                .toList();
        Optional.ofNullable(current).ifPresent(command -> answer(command, ofCurrent));
        current = null;
        while (!waiting.isEmpty()) {
            answer(waiting.remove(), Outcome.superseded("the mixer stopped before this was sent: " + reason));
        }
        publish();
        return Future.all(closes)
                .map(all -> closes.stream()
                        .map(Future::result)
                        .filter(outcome -> !outcome.isApplied())
                        .findFirst()
                        .orElseGet(() -> Outcome.applied(
                                "every component is closed", Map.of(MixerConfig.GATE, Value.of(MixerConfig.CLOSED)))));
    }

    private Future<Outcome> close(ComponentView component) {
        Promise<Outcome> attempt = Promise.promise();
        Disposable patience = agent.clock()
                .after(
                        CLOSE_PATIENCE,
                        () -> attempt.tryComplete(Outcome.unknown(Reason.TIMEOUT, "its line did not answer")));
        agent.pendingCloses().close(component.device(), origin).onSuccess(attempt::tryComplete);
        return attempt.future().map(outcome -> {
            patience.dispose();
            // The others were written, so the mixer's close as a whole was not rejected.
            Outcome.Status status =
                    outcome.status() == Outcome.Status.REJECTED ? Outcome.Status.UNKNOWN : outcome.status();
            Reason reason = status == Outcome.Status.UNKNOWN ? Reason.TIMEOUT : outcome.reason();
            return new Outcome(
                    status, reason, component.device() + " is not known to be closed: " + outcome.message(), Map.of());
        });
    }

    private void publish() {
        fresh.clear();
        device.publish(reading());
    }

    private Map<String, Value> reading() {
        Value none = Value.fault(Quality.NOT_MEASURING);
        Optional<Measurement> measured = Measurement.of(components);
        Map<String, Value> values = new LinkedHashMap<>();
        config.description().points().forEach(point -> values.put(point.name(), none));
        measured.ifPresent(now -> {
            values.put(
                    MixerConfig.MEASURED + MixerConfig.TOTAL_RATE,
                    Value.of(Recipe.rounded(now.total(), RoundingMode.HALF_EVEN)));
            for (int index = 0; index < components.size(); index++) {
                String point =
                        MixerConfig.MEASURED + components.get(index).config.share();
                now.share(index).ifPresent(share -> values.put(point, Value.of(Math.rint(share * 1000) / 1000)));
            }
        });
        values.putAll(recipe.values());
        values.put(MixerConfig.GATE, gate());
        values.put(MixerConfig.STOP_REASON, Value.of(run == null ? stopReason : ""));
        return values;
    }

    private Value gate() {
        return Value.of(run == null || !run.hasWritten() ? MixerConfig.CLOSED : MixerConfig.REGULATE);
    }

    private Optional<ComponentView> component(String id) {
        return components.stream()
                .filter(component -> component.device().equals(id))
                .findFirst();
    }

    private void answer(Accepted command, Outcome outcome) {
        device.answer(command.dispatch().command(), outcome, command.before());
    }

    private static Outcome refusal(Throwable failure) {
        return failure instanceof Rejection rejection
                ? rejection.outcome()
                : Outcome.rejected(Reason.PRECONDITION, Words.cause(failure));
    }
}
