package dev.meterwire.protocol;

import java.util.Arrays;
import java.util.Optional;

/**
 * Finds one request's reply in the bytes that follow it, in whatever pieces they come. It passes over the adapter's
 * echo, stray bytes and other devices' frames, and knows the end of a reply by its length. A frame that could answer an earlier request is left to that request.
 */
public final class ReplyParser {
    /** Room for the longest ASCII frame after its echo. When noise fills it, the older half is forgotten. */
    private static final int CAPACITY = 2048;

    private final Request request;
    private final boolean echoPossible;
    private final EarlierRequests earlier;
    private byte[] buffer = new byte[128];
    private int end;
    private int scanFrom;
    private int missing;
    private long received;
    private boolean echoed;
    private boolean damaged;
    private boolean earlierReply;
    private boolean ambiguous;
    private boolean ended;

    /**
     * @param adapterMayEcho false if the adapter is known not to echo; otherwise the first copy of a mirrored request
     *     is not taken as its acknowledgement
     */
    public ReplyParser(Request request, boolean adapterMayEcho) {
        this(request, adapterMayEcho, EarlierRequests.NONE);
    }

    public ReplyParser(Request request, boolean adapterMayEcho, EarlierRequests earlier) {
        this.request = request;
        // Nothing echoes on Modbus TCP.
        this.echoPossible = (adapterMayEcho || !request.isMirrored()) && !(request instanceof ModbusTcpRequest);
        this.earlier = earlier;
    }

    /** Takes more bytes, and returns the reply once it is whole. */
    public Optional<Match.Reply> feed(byte[] bytes) {
        received += bytes.length;
        for (int taken = 0; taken < bytes.length; ) {
            taken += append(bytes, taken);
            Optional<Match.Reply> reply = scan(false);
            if (reply.isPresent()) {
                return reply;
            }
        }
        return Optional.empty();
    }

    /** When no more bytes will come: a whole reply that stood behind something which only looked like the start of one. */
    public Optional<Match.Reply> finish() {
        return scan(true);
    }

    /** The wait for its own reply is over. From now on it only looks for the replies to earlier requests. */
    public void endExchange() {
        ended = true;
    }

    /** Whether the last bytes may be the start of the reply. */
    public boolean isMidReply() {
        return scanFrom < end;
    }

    /** How many more bytes it takes, at the least, for a reply to be whole. */
    public int missing() {
        return isMidReply() ? missing : 1;
    }

    public boolean sawEcho() {
        return echoed;
    }

    /** Whether the reply came, but with a wrong checksum. */
    public boolean sawDamagedReply() {
        return damaged;
    }

    /** Whether a reply came that could answer an earlier request. */
    public boolean sawEarlierReply() {
        return earlierReply;
    }

    /** Whether such a reply could just as well have answered this request. */
    public boolean sawAmbiguousReply() {
        return ambiguous;
    }

    /** Whether anything came but the echo and whole replies to earlier requests. */
    public boolean heardAnything() {
        return received > (echoed ? request.frame().length : 0);
    }

    /** The bytes so far, or the latest of them after much noise. */
    public byte[] heard() {
        return Arrays.copyOf(buffer, end);
    }

    private int append(byte[] bytes, int from) {
        if (end == CAPACITY) {
            int forgotten = CAPACITY / 2;
            System.arraycopy(buffer, forgotten, buffer, 0, end - forgotten);
            end -= forgotten;
            scanFrom = Math.max(0, scanFrom - forgotten);
        }
        int length = Math.min(bytes.length - from, CAPACITY - end);
        if (end + length > buffer.length) {
            buffer = Arrays.copyOf(buffer, Math.min(CAPACITY, 2 * (end + length)));
        }
        System.arraycopy(bytes, from, buffer, end, length);
        end += length;
        return length;
    }

    private Optional<Match.Reply> scan(boolean last) {
        byte[] sent = request.frame();
        while (scanFrom < end) {
            int at = scanFrom;
            int common = Math.min(sent.length, end - at);
            boolean likeEcho =
                    echoPossible && !echoed && !ended && Arrays.equals(buffer, at, at + common, sent, 0, common);
            if (likeEcho && common == sent.length) {
                echoed = true;
                scanFrom += common;
                continue;
            }
            if (likeEcho && !last) {
                missing = 1;
                break;
            }
            Match own = ended ? Match.Not.THIS : request.match(buffer, at, end);
            Match older = earlier.match(buffer, at, end);
            if (older instanceof Match.Reply) {
                passEarlierReply(own instanceof Match.Reply);
            } else if (own instanceof Match.Reply reply) {
                scanFrom++;
                return Optional.of(reply);
            } else if (!last && (own instanceof Match.Partial || older instanceof Match.Partial)) {
                // Waiting here keeps the inside of a reply from being taken for a frame.
                missing = Math.min(missingFrom(own), missingFrom(older));
                break;
            } else {
                damaged |= own == Match.Not.INTACT;
                scanFrom++;
            }
        }
        return Optional.empty();
    }

    private void passEarlierReply(boolean fitsOurs) {
        int length = 1;
        while (!(earlier.match(buffer, scanFrom, scanFrom + length) instanceof Match.Reply)) {
            length++;
        }
        earlier.take(Arrays.copyOfRange(buffer, scanFrom, scanFrom + length), fitsOurs);
        scanFrom += length;
        received -= length;
        earlierReply = true;
        ambiguous |= fitsOurs;
    }

    private static int missingFrom(Match match) {
        return match instanceof Match.Partial partial ? partial.missing() : Integer.MAX_VALUE;
    }
}
