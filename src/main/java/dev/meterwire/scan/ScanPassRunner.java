package dev.meterwire.scan;

import dev.meterwire.device.FramingOption;
import dev.meterwire.device.Model;
import dev.meterwire.device.Probe;
import dev.meterwire.device.Sighting;
import dev.meterwire.event.Exchanged;
import dev.meterwire.protocol.Framing;
import dev.meterwire.protocol.Request;
import dev.meterwire.runtime.Words;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** One pass at work: it knocks at addresses, and asks the models whose instrument has answered. */
final class ScanPassRunner {
    /** How long the last address is listened for, since no later knock gives it the time. */
    private static final Duration LINGER = Duration.ofMillis(400);

    private final Search search;
    private final ScanPass pass;
    private final Hearing hearing;
    private final Consumer<Sighting> found;
    private final LateResponders stragglers = new LateResponders();
    private final Prober prober;
    private boolean foundAny;

    ScanPassRunner(
            Search search,
            ScanPass pass,
            BlockingLink port,
            Consumer<Exchanged> trace,
            Hearing hearing,
            Consumer<Sighting> found) {
        this.search = search;
        this.pass = pass;
        this.hearing = hearing;
        this.found = found;
        this.prober = new Prober(port, pass.format(), trace, stragglers::hear);
    }

    /** What one address takes if nobody is there. */
    static Duration knockTime(Search search, ScanPass pass) {
        return search.timeout().plus(pass.format().timeOf(pass.knock(1).frame().length + 1));
    }

    /** What {@link #finish} takes if nobody is there, roughly. */
    static Duration finishTime(ScanPass pass) {
        return pass.framing() == Framing.RTU ? LINGER.multipliedBy(3) : LINGER;
    }

    void knock(int address) {
        Request knock = pass.knock(address);
        Prober.Attempt attempt = ask(knock, search.timeout());
        if (attempt.isAnswered()) {
            identify(address);
        } else if (attempt.damaged()) {
            hearing.remark("address %d answers at %s with a wrong checksum: two instruments may share it"
                    .formatted(address, pass));
        } else {
            stragglers.watch(address, knock);
        }
        identifyStragglers();
    }

    /** Looks for the instruments that need no address, and waits for the slow ones. */
    void finish() {
        long lingerUntil = System.nanoTime() + LINGER.toNanos();
        for (Model model : pass.framing() == Framing.RTU ? pass.models() : List.<Model>of()) {
            // An address that reaches everyone is of no use on a line that is shared.
            if (!(foundAny && model.wiring().addresses().zeroIsAnyone())) {
                model.discover(request -> discover(model, request)).ifPresent(this::report);
            }
            identifyStragglers();
        }
        prober.listen(lingerUntil);
        identifyStragglers();
    }

    /** Whether the instrument that was found in another pass is recognised in this one too. */
    boolean confirms(Sighting sighting) {
        Model model = sighting.model();
        Probe probe = request -> insist(model, request).data();
        return model.recognise(probe, pass.unit(sighting.address()))
                .or(() -> model.discover(probe))
                .isPresent();
    }

    private void identifyStragglers() {
        for (Optional<Integer> late = stragglers.next(); late.isPresent(); late = stragglers.next()) {
            identify(late.get());
        }
    }

    private void identify(int address) {
        for (Model model : pass.models()) {
            Optional<Sighting> sighting = address > model.wiring().addresses().max()
                    ? Optional.empty()
                    : model.recognise(request -> insist(model, request).data(), pass.unit(address));
            if (sighting.isPresent()) {
                report(
                        pass.framing() == Framing.RTU
                                ? sighting.get()
                                : sighting.get().with(FramingOption.KEY, "ascii"));
                return;
            }
        }
    }

    private void report(Sighting sighting) {
        foundAny = true;
        boolean slow = search.timeout().compareTo(sighting.model().wiring().timeout()) > 0
                && !search.timeout().equals(Search.usualTimeout(search.port()));
        found.accept(slow ? sighting.with("timeout", Words.duration(search.timeout())) : sighting);
    }

    private Optional<byte[]> discover(Model model, Request request) {
        Prober.Attempt attempt = ask(request, patienceFor(model));
        if (attempt.damaged()) {
            hearing.remark("the search for a %s drew a damaged reply: if there are several, connect one at a time"
                    .formatted(model.title()));
        }
        return attempt.data();
    }

    /** One lost reply must not make an instrument pass for another. */
    private Prober.Attempt insist(Model model, Request request) {
        Prober.Attempt attempt = ask(request, patienceFor(model));
        return attempt.isAnswered() ? attempt : ask(request, patienceFor(model));
    }

    private Prober.Attempt ask(Request request, Duration timeout) {
        Prober.Attempt first = prober.ask(request, timeout);
        Prober.Attempt attempt = first.damaged() ? prober.ask(request, timeout) : first;
        hearing.note(pass, attempt);
        return attempt;
    }

    private Duration patienceFor(Model model) {
        return model.wiring().timeout().plus(search.timeout());
    }
}
