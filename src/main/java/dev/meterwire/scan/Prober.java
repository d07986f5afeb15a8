package dev.meterwire.scan;

import dev.meterwire.device.Models;
import dev.meterwire.event.Exchanged;
import dev.meterwire.event.Exchanged.Ending;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.Match;
import dev.meterwire.protocol.ModbusRequest;
import dev.meterwire.protocol.ModbusTcpRequest;
import dev.meterwire.protocol.ReplyParser;
import dev.meterwire.protocol.Request;
import dev.meterwire.protocol.SerialFormat;
import java.time.Duration;
import java.util.Collections;
import java.util.Optional;
import java.util.function.Consumer;

/** A scan's exchanges, one at a time. It refuses any request that could change an instrument. */
final class Prober {
    /** Any model may be on the line, so every frame follows the longest silence that one needs. */
    private static final Duration SILENCE = Collections.max(
            Models.all().stream().map(model -> model.wiring().silence()).toList());
    /** Adapters and networks deliver a reply in pieces. */
    private static final Duration GAP = Duration.ofMillis(150);
    /** Bounds each wait on a line that is never quiet. */
    private static final int LONGEST_FRAME = 128;

    /**
     * @param data empty unless the ending is {@code OK}
     * @param refusal the code of an exception reply; 0 if there was none
     * @param damaged whether something like the reply came, with a wrong checksum
     * @param unreachable whether a Modbus TCP gateway answered that nobody is there
     */
    record Attempt(
            Ending ending, Optional<byte[]> data, boolean echoed, int refusal, boolean damaged, boolean unreachable) {
        boolean isAnswered() {
            return ending == Ending.OK || ending == Ending.REFUSED;
        }
    }

    private final BlockingLink port;
    private final SerialFormat format;
    private final ScanPass pass;
    private final Consumer<Exchanged> trace;
    private final Consumer<byte[]> overhear;
    private int transactions;
    private long activeAt = System.nanoTime();

    /** @param overhear gets every byte that arrives, whoever it is for */
    Prober(BlockingLink port, ScanPass pass, Consumer<Exchanged> trace, Consumer<byte[]> overhear) {
        this.port = port;
        this.pass = pass;
        this.format = pass.format();
        this.trace = trace;
        this.overhear = overhear;
    }

    static boolean isUnreachable(Request request, Match.Reply reply) {
        return request instanceof ModbusTcpRequest
                && ModbusTcpRequest.unreachable(reply).isPresent();
    }

    /** The request as this pass sends it. */
    Request framed(Request request) {
        if (!pass.modbusTcp() || !(request instanceof ModbusRequest modbus)) {
            return request;
        }
        // A raw server would pass it to instruments, which read the id's second byte as a function. From 80h, it is
        // none.
        transactions++;
        return new ModbusTcpRequest(modbus, (transactions / 0x80) << 8 | 0x80 | (transactions % 0x80));
    }

    /** @param request already {@link #framed} */
    Attempt ask(Request request, Duration timeout) {
        if (request.writes()) {
            throw new IllegalArgumentException("a scan may not " + request.meaning());
        }
        awaitSilence();
        port.send(request.frame(), format);
        long sentAt = System.nanoTime() + format.timeOf(request.frame().length).toNanos();
        activeAt = sentAt;
        ReplyParser parser = new ReplyParser(request, true);
        Attempt attempt = judge(
                request,
                parser,
                awaitReply(parser, sentAt + timeout.plus(format.timeOf(1)).toNanos()));
        Duration took = Duration.ofNanos(Math.max(0, System.nanoTime() - sentAt));
        trace.accept(new Exchanged(
                "scan",
                pass.modbusTcp() ? pass.protocol() : format.toString(),
                System.currentTimeMillis(),
                request.meaning(),
                Bytes.hex(request.frame()),
                Bytes.hex(parser.heard()),
                attempt.ending(),
                "",
                took,
                took));
        return attempt;
    }

    /** Sends nothing until that moment on the monotonic clock, and goes on overhearing. */
    void listen(long until) {
        while (until - System.nanoTime() > 0) {
            hear(until);
        }
    }

    private void awaitSilence() {
        long silence = Math.max(SILENCE.toNanos(), format.frameGap().toNanos());
        long giveUp = System.nanoTime() + silence + format.timeOf(LONGEST_FRAME).toNanos();
        boolean busy = true;
        while (busy && giveUp - System.nanoTime() > 0) {
            busy = hear(activeAt + silence).isPresent();
        }
    }

    private Optional<Match.Reply> awaitReply(ReplyParser parser, long firstByteBy) {
        long gap = GAP.plus(format.timeOf(16)).toNanos();
        long lastByteBy = firstByteBy + gap + format.timeOf(LONGEST_FRAME).toNanos();
        while (true) {
            Optional<byte[]> bytes = hear(parser.isMidReply() ? Math.max(firstByteBy, activeAt + gap) : firstByteBy);
            Optional<Match.Reply> reply = bytes.flatMap(parser::feed);
            if (reply.isPresent()) {
                return reply;
            }
            if (bytes.isEmpty() || System.nanoTime() - lastByteBy > 0) {
                return parser.finish();
            }
        }
    }

    private Optional<byte[]> hear(long deadline) {
        Optional<byte[]> bytes = port.receive(deadline);
        if (bytes.isPresent()) {
            activeAt = Math.max(activeAt, System.nanoTime());
            overhear.accept(bytes.get());
        }
        return bytes;
    }

    private static Attempt judge(Request request, ReplyParser parser, Optional<Match.Reply> reply) {
        if (reply.filter(whole -> isUnreachable(request, whole)).isPresent()) {
            return new Attempt(Ending.SILENCE, Optional.empty(), false, 0, false, true);
        }
        if (reply.orElse(null) instanceof Match.Data data) {
            return new Attempt(Ending.OK, Optional.of(data.bytes()), parser.sawEcho(), 0, false, false);
        }
        Ending ending = reply.isPresent() ? Ending.REFUSED : parser.heardAnything() ? Ending.GARBLED : Ending.SILENCE;
        int code = reply.orElse(null) instanceof Match.Refusal refusal ? refusal.code() : 0;
        return new Attempt(
                ending, Optional.empty(), parser.sawEcho(), code, reply.isEmpty() && parser.sawDamagedReply(), false);
    }
}
