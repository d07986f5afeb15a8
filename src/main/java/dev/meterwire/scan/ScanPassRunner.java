package dev.meterwire.scan;

import dev.meterwire.device.FramingOption;
import dev.meterwire.device.ModbusSimulator;
import dev.meterwire.device.Model;
import dev.meterwire.device.Probe;
import dev.meterwire.device.Sighting;
import dev.meterwire.event.Exchanged;
import dev.meterwire.protocol.Request;
import dev.meterwire.runtime.Words;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs one pass: it sends a first read to each address, and asks the models whose instrument has answered. */
final class ScanPassRunner {
    /** How long the last address is listened for, since no later read gives it the time. */
    private static final Duration LINGER = Duration.ofMillis(400);

    /** A gateway waits for each unit itself before it says that nobody is there, and takes no other request meanwhile. */
    private static final Duration GATEWAY_TIMEOUT = Duration.ofSeconds(2);

    /** The unit ids that a Modbus TCP device takes for itself. */
    private static final List<Integer> OWN_UNIT_IDS = List.of(255, 0);

    /** Unit ids that no instrument behind a gateway is likely to have. */
    private static final List<Integer> UNLIKELY_UNIT_IDS = List.of(251, 252);

    private final Search search;
    private final ScanPass pass;
    private final Hearing hearing;
    private final Consumer<Sighting> found;
    private final LateResponders lateResponders = new LateResponders();
    private final Prober prober;
    private boolean foundAny;
    private boolean answersForAbsentUnits = true;
    private boolean ignoresUnitId;
    private @Nullable List<Prober.Attempt> unlikelyUnits;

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
        this.prober = new Prober(port, pass, trace, lateResponders::hear);
    }

    /** What one address takes if nobody is there. */
    static Duration addressTime(Search search, ScanPass pass) {
        return search.timeout().plus(pass.format().timeOf(pass.firstRead(1).frame().length + 1));
    }

    /** What {@link #finish} takes if nobody is there, roughly. */
    static Duration finishTime(ScanPass pass) {
        return pass.isRtu() ? LINGER.multipliedBy(3) : LINGER;
    }

    /** Whether no more can be found: it is a Modbus TCP device that answers every unit id alike. */
    boolean isComplete() {
        return ignoresUnitId;
    }

    void tryAddress(int address) {
        Request read = prober.framed(pass.firstRead(address));
        Prober.Attempt attempt = ask(read, firstReadTimeout());
        if (attempt.isAnswered()) {
            identify(address);
        } else if (attempt.damaged()) {
            hearing.remark(
                    pass,
                    "address %d answers at %s with a wrong checksum: two instruments may share it"
                            .formatted(address, pass));
        } else if (!attempt.unreachable()) {
            answersForAbsentUnits = false;
            lateResponders.watch(address, read);
        }
        identifyLateResponders();
    }

    /** Looks for the instruments that need no address, and waits for the slow ones. */
    void finish() {
        long lingerUntil = System.nanoTime() + LINGER.toNanos();
        for (int unit : pass.modbusTcp() ? OWN_UNIT_IDS : List.<Integer>of()) {
            if (!foundAny) {
                tryAddress(unit);
            }
        }
        for (Model model : pass.isRtu() ? pass.models() : List.<Model>of()) {
            // An address that reaches everyone is of no use on a line that is shared.
            if (!(foundAny && model.wiring().addresses().zeroIsAnyone())) {
                model.discover(request -> discover(model, request)).ifPresent(this::report);
            }
            identifyLateResponders();
        }
        prober.listen(lingerUntil);
        identifyLateResponders();
    }

    /** Whether the instrument that was found in another pass is recognised in this one too. */
    boolean confirms(Sighting sighting) {
        Model model = sighting.model();
        Probe probe = request -> insist(model, request).data();
        return model.recognise(probe, pass.unit(sighting.address()))
                .or(() -> model.discover(probe))
                .isPresent();
    }

    private Duration firstReadTimeout() {
        return pass.modbusTcp() && answersForAbsentUnits
                ? Collections.max(List.of(GATEWAY_TIMEOUT, search.timeout()))
                : search.timeout();
    }

    private Prober.Attempt firstRead(int address) {
        return ask(prober.framed(pass.firstRead(address)), firstReadTimeout());
    }

    private void identifyLateResponders() {
        for (Optional<Integer> late = lateResponders.next(); late.isPresent(); late = lateResponders.next()) {
            identify(late.get());
        }
    }

    private void identify(int address) {
        if (pass.modbusTcp() && !isUnit(address)) {
            return;
        }
        for (Model model : pass.models()) {
            Optional<Sighting> sighting = address > model.wiring().addresses().max() && !pass.modbusTcp()
                    ? Optional.empty()
                    : model.recognise(request -> insist(model, request).data(), pass.unit(address));
            if (sighting.isPresent()) {
                report(pass.isRtu() ? sighting.get() : sighting.get().with(FramingOption.KEY, pass.framingWord()));
                return;
            }
        }
    }

    /** Some servers answer for every unit id: with their one set of registers, or with an exception for absent units. */
    private boolean isUnit(int address) {
        if (unlikelyUnits == null) {
            unlikelyUnits = UNLIKELY_UNIT_IDS.stream().map(this::firstRead).toList();
        }
        if (!unlikelyUnits.stream().allMatch(Prober.Attempt::isAnswered)) {
            return true;
        }
        boolean anyIdGetsData = unlikelyUnits.get(0).data().isPresent();
        ignoresUnitId = anyIdGetsData
                || unlikelyUnits.get(0).refusal() == ModbusSimulator.ILLEGAL_ADDRESS
                || unlikelyUnits.get(0).refusal() == ModbusSimulator.ILLEGAL_FUNCTION;
        return ignoresUnitId
                || firstRead(address).refusal() != unlikelyUnits.get(0).refusal();
    }

    private void report(Sighting sighting) {
        foundAny = true;
        boolean slow = search.timeout().compareTo(sighting.model().wiring().timeout()) > 0
                && !search.timeout().equals(Search.usualTimeout(search.port()));
        found.accept(slow ? sighting.with("timeout", Words.duration(search.timeout())) : sighting);
    }

    private Optional<byte[]> discover(Model model, Request request) {
        Prober.Attempt attempt = ask(request, timeoutFor(model));
        if (attempt.damaged()) {
            hearing.remark(
                    pass,
                    "the search for a %s drew a damaged reply: if there are several, connect one at a time"
                            .formatted(model.title()));
        }
        return attempt.data();
    }

    /** One lost reply must not make an instrument pass for another. */
    private Prober.Attempt insist(Model model, Request request) {
        Prober.Attempt attempt = ask(prober.framed(request), timeoutFor(model));
        return attempt.isAnswered() ? attempt : ask(prober.framed(request), timeoutFor(model));
    }

    private Prober.Attempt ask(Request request, Duration timeout) {
        Prober.Attempt first = prober.ask(request, timeout);
        Prober.Attempt attempt = first.damaged() ? prober.ask(request, timeout) : first;
        hearing.note(pass, attempt);
        return attempt;
    }

    private Duration timeoutFor(Model model) {
        return model.wiring().timeout().plus(search.timeout());
    }
}
