package dev.meterwire.process;

import dev.meterwire.event.Command;
import dev.meterwire.event.Dispatch;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Point;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Result;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.Alarm;
import dev.meterwire.safety.Hold;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import reactor.core.Disposable;

/** One run of a mixer, from its start until it stops: it owns the components, writes their flows and watches them. */
final class MixerRun {
    private static final Duration WRITE_LIFE = Duration.ofSeconds(5);

    /** A line answers every command, but a mixture must not flow half changed for as long as that may take. */
    private static final Duration WRITE_PATIENCE = Duration.ofSeconds(20);

    private final List<ComponentView> components;
    private final ProcessContext agent;
    private final Origin origin;
    private final Consumer<String> fault;
    private final ChangePlanner planner;
    private final ShareWatch shares;
    private final Alarm patience;
    /** In the mixer's unit, as they read back. */
    private final double[] flows;
    /** The components that are as this run has set them, and are not being written now. */
    private final Set<ComponentView> confirmed = new HashSet<>();

    /** A power cut before the run began still shows until the first write. */
    private final Set<ComponentView> everWritten = new HashSet<>();

    private Promise<Outcome> write = Promise.promise();
    private long awaitedTicket;
    private boolean started;
    private boolean ended;

    /** @param fault is told why the run must end */
    MixerRun(
            Recipe first, List<ComponentView> components, ProcessContext agent, Origin origin, Consumer<String> fault) {
        this.components = components;
        this.agent = agent;
        this.origin = origin;
        this.fault = why -> {
            if (!ended) {
                fault.accept(why);
            }
        };
        this.planner = new ChangePlanner(first.mixer());
        this.shares = new ShareWatch(first, agent.clock(), this.fault);
        this.patience = new Alarm(
                agent.clock(), () -> write.tryComplete(Outcome.unknown(Reason.TIMEOUT, "its line did not answer")));
        this.flows = components.stream().mapToDouble(ComponentView::settledFlow).toArray();
    }

    /**
     * Stores the start, and then writes. After a fault the future never completes.
     *
     * @return fails with a {@link Rejection} if the start cannot be stored by the deadline
     * @throws Rejection if it cannot start
     */
    Future<Void> start(Recipe recipe, long deadline) {
        components.forEach(this::requireFree);
        double[] goal = recipe.flows();
        List<ChangePlanner.Step> steps = new ArrayList<>(plan(goal));
        for (int index = 0; index < goal.length; index++) {
            // One that seems to be right already is written all the same, to be sure of its gate and input.
            if (flows[index] == goal[index]) {
                steps.add(0, new ChangePlanner.Step(index, goal[index]));
            }
        }
        components.forEach(component -> agent.holds().claim(component.device(), origin, fault));
        Promise<Void> noted = Promise.promise();
        Disposable expiry = agent.clock()
                .at(
                        deadline,
                        () -> noted.tryFail(
                                new Rejection(Reason.EXPIRED, "it expired while its start was being stored")));
        Future.join(components.stream()
                        .map(component -> agent.pendingCloses().opening(component.device(), "a mixture"))
                        .toList())
                .onSuccess(all -> noted.tryComplete())
                .onFailure(noted::tryFail);
        return noted.future()
                .onComplete(done -> expiry.dispose())
                .onFailure(notStored -> {
                    if (!ended) {
                        end();
                        components.forEach(component -> agent.pendingCloses().settled(component.device()));
                    }
                })
                .compose(stored -> write(steps))
                .onSuccess(written -> started = true);
    }

    /** @throws Rejection if the limits leave no way to the new recipe; the old one then goes on */
    Future<Void> change(Recipe recipe) {
        List<ChangePlanner.Step> steps = plan(recipe.flows());
        shares.ask(recipe);
        return write(steps);
    }

    boolean hasWritten() {
        return awaitedTicket != 0;
    }

    void polled(ComponentView component) {
        if (component.hasLostPower() && everWritten.contains(component)) {
            fault.accept(component.device() + " lost power");
        } else if (confirmed.contains(component)) {
            component.fault(flows[components.indexOf(component)] > 0).ifPresent(fault);
        }
        if (started && !ended) {
            Measurement.of(components).ifPresent(shares::observe);
        }
    }

    void completed(Result result) {
        if (result.command().ticket() == awaitedTicket) {
            write.tryComplete(result.outcome());
        }
    }

    /** Writes nothing more, and gives the components up. */
    void end() {
        ended = true;
        shares.stop();
        patience.cancel();
        components.forEach(component -> agent.holds().unclaim(component.device(), origin));
    }

    private void requireFree(ComponentView component) {
        component.requireReady();
        String device = component.device();
        Optional<String> taken = agent.holds().on(device).stream()
                .map(Hold::refusal)
                .findFirst()
                .or(() -> agent.holds().owner(device).map(owner -> owner.display() + " is running, and owns it"))
                .or(() -> agent.pendingCloses().purpose(device).map(purpose -> "it is in use for " + purpose));
        if (taken.isPresent()) {
            throw new Rejection(Reason.PRECONDITION, device + ": " + taken.get());
        }
    }

    private List<ChangePlanner.Step> plan(double[] goal) {
        return planner.plan(flows.clone(), goal)
                .orElseThrow(
                        () -> new Rejection(
                                Reason.PRECONDITION,
                                "no order of writes reaches this mixture within the limits on its shares; first lower a share that is at its limit, or close it and start again"));
    }

    private Future<Void> write(List<ChangePlanner.Step> steps) {
        Future<Void> chain = Future.succeededFuture();
        for (ChangePlanner.Step step : steps) {
            chain = chain.compose(before -> write(step));
        }
        return chain;
    }

    private Future<Void> write(ChangePlanner.Step step) {
        Promise<Void> done = Promise.promise();
        ComponentView component = components.get(step.component());
        if (ended) {
            return done.future();
        }
        boolean flowing = confirmed.remove(component) && flows[step.component()] > 0;
        Command command = Command.of(
                        component.device(), new Order.Write(valuesFor(component.config, step.flow(), flowing)), origin)
                .withId(origin.name());
        awaitedTicket = command.ticket();
        write = Promise.promise();
        write.future().onSuccess(outcome -> {
            patience.cancel();
            if (!outcome.isApplied()) {
                fault.accept("the write to %s ended %s: %s"
                        .formatted(component.device(), outcome.verdict(), outcome.message()));
            } else if (!ended) {
                flows[step.component()] = step.flow();
                confirmed.add(component);
                everWritten.add(component);
                polled(component);
                done.complete();
            }
        });
        patience.after(WRITE_PATIENCE);
        String line = agent.site()
                .device(component.device())
                .map(view -> view.meta().line())
                .orElse("");
        agent.events().accept(new Dispatch(line, command, agent.clock().nanos() + WRITE_LIFE.toNanos(), false));
        return done.future().compose(written -> ended ? Promise.<Void>promise().future() : Future.succeededFuture());
    }

    /** A gate that regulates already is not written again: that could undo a close which has not been seen yet. */
    private static Map<String, Value> valuesFor(MixerConfig.Component component, double flow, boolean flowing) {
        Map<String, Value> values = new LinkedHashMap<>();
        if (flow > 0) {
            Point rate = component.rate();
            values.put(
                    MixerConfig.SETPOINT_RATE,
                    Value.of(Math.max(rate.min(), Math.min(rate.max(), flow / component.toMixerUnit()))));
        }
        if (flow == 0 || !flowing) {
            values.put(MixerConfig.GATE, Value.of(flow > 0 ? MixerConfig.REGULATE : MixerConfig.CLOSED));
        }
        return values;
    }
}
