package dev.meterwire.scan;

import static java.util.Objects.requireNonNull;

import dev.meterwire.device.Model;
import dev.meterwire.device.Models;
import dev.meterwire.device.Sighting;
import dev.meterwire.event.Exchanged;
import dev.meterwire.line.link.PortName;
import dev.meterwire.protocol.Framing;
import dev.meterwire.protocol.SerialFormat;
import dev.meterwire.runtime.Words;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;

/** One scan of a port. It blocks, and what it has found stands however it ends. */
public final class Scan {
    /** A listener for the progress of a scan, which can also stop it. */
    public interface Onlooker {
        /** @param left if nothing more is found; a find makes it shorter */
        void progress(String trying, double share, Duration left);

        void found(Findings.Find find);

        void exchanged(Exchanged exchange);

        boolean wantsToStop();
    }

    /** @param cutShort why it ended before it had tried all that it meant to */
    public record Report(Findings findings, Hearing hearing, Optional<String> cutShort) {}

    private final Search search;
    private final Onlooker onlooker;
    private final Findings findings = new Findings();
    private final Hearing hearing = new Hearing();
    private final Deque<ScanPass> passes;
    private Duration done = Duration.ZERO;

    private Scan(Search search, Onlooker onlooker) {
        this.search = search;
        this.onlooker = onlooker;
        this.passes = new ArrayDeque<>(search.passes());
    }

    /** @throws IOException if the port cannot be opened */
    public static Report run(Search search, Onlooker onlooker) throws IOException {
        Scan scan = new Scan(search, onlooker);
        try (BlockingLink port = new BlockingLink(
                search.port().waitingForCall(), scan.passes.element().format(), search.direction())) {
            port.open();
            return new Report(scan.findings, scan.hearing, scan.makePasses(port));
        }
    }

    private Optional<String> makePasses(BlockingLink port) {
        try {
            while (!passes.isEmpty() && !onlooker.wantsToStop()) {
                ScanPass pass = passes.remove();
                attempt(port, pass, () -> runPass(port, pass));
                if (search.port() instanceof PortName.Tcp && !passes.isEmpty()) {
                    // A server may be out of step after requests in a protocol that is not its own.
                    port.open();
                }
            }
            if (onlooker.wantsToStop()) {
                return Optional.of("it was stopped");
            }
            tryOneStopBit(port);
            return Optional.empty();
        } catch (IOException lost) {
            return Optional.of(Words.cause(lost));
        }
    }

    /** A port that does not take a format drops its link, and is good for the next format all the same. */
    private void attempt(BlockingLink port, ScanPass pass, Runnable work) throws IOException {
        try {
            work.run();
        } catch (UncheckedIOException lost) {
            port.open();
            String name = search.hasFixedFormat() ? pass.protocol() : pass.toString();
            hearing.remark(pass, name + " was not tried in full: " + Words.cause(requireNonNull(lost.getCause())));
        }
    }

    private void runPass(BlockingLink port, ScanPass pass) {
        ScanPassRunner runner =
                new ScanPassRunner(search, pass, port, onlooker::exchanged, hearing, sighting -> found(pass, sighting));
        Duration perAddress = ScanPassRunner.addressTime(search, pass);
        Duration rest = timeOf(pass);
        for (int address : search.addresses()) {
            if (onlooker.wantsToStop() || runner.isComplete()) {
                return;
            }
            report(pass, "address " + address, rest);
            runner.tryAddress(address);
            done = done.plus(perAddress);
            rest = rest.minus(perAddress);
        }
        report(pass, "discovery", rest);
        runner.finish();
        done = done.plus(rest);
    }

    private void found(ScanPass pass, Sighting sighting) {
        if (pass.modbusTcp()) {
            hearing.forgetSerialPasses();
        }
        if (findings.add(pass.format(), sighting)) {
            onlooker.found(new Findings.Find(pass.format(), sighting));
        }
        passes.removeIf(later -> !later.always() && !search.exhaustive());
    }

    /** One stop bit is what most instruments are made for, so it is taken if no model needs two and all answer. */
    private void tryOneStopBit(BlockingLink port) throws IOException {
        List<Findings.Find> line = findings.line();
        if (line.isEmpty() || search.hasFixedFormat() || line.stream().anyMatch(Scan::keepsItsFormat)) {
            return;
        }
        SerialFormat two = line.get(0).format();
        ScanPass pass = new ScanPass(new SerialFormat(two.baud(), two.parity(), 1), Framing.RTU, false);
        ScanPassRunner runner = new ScanPassRunner(search, pass, port, onlooker::exchanged, hearing, sighting -> {});
        attempt(port, pass, () -> {
            if (line.stream().map(Findings.Find::sighting).allMatch(runner::confirms)) {
                findings.move(two, pass.format());
            }
        });
    }

    private static boolean keepsItsFormat(Findings.Find find) {
        Model model = find.sighting().model();
        return find.format().stopBits() == 1 || model.wiring().stopBits() == 2 || Models.isGeneric(model);
    }

    private void report(ScanPass pass, String step, Duration restOfPass) {
        Duration left = passes.stream().map(this::timeOf).reduce(restOfPass, Duration::plus);
        String how = search.hasFixedFormat() ? pass.protocol() : pass.toString();
        onlooker.progress(
                how + ", " + step, (double) done.toMillis() / done.plus(left).toMillis(), left);
    }

    private Duration timeOf(ScanPass pass) {
        return ScanPassRunner.addressTime(search, pass)
                .multipliedBy(search.addresses().size())
                .plus(ScanPassRunner.finishTime(pass));
    }
}
