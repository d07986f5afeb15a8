package dev.meterwire.protocol;

import java.util.Arrays;
import java.util.Optional;

/**
 * Finds one request's reply in the bytes that follow it, in whatever pieces they come. It passes over the adapter's
 * echo, stray bytes and other devices' frames, and knows the end of a reply by its length.
 */
public final class ReplyParser {
    /** Room for the longest ASCII frame after its echo. When noise fills it, the older half is forgotten. */
    private static final int CAPACITY = 2048;

    private final Request request;
    private final boolean echoPossible;
    private byte[] buffer = new byte[128];
    private int end;
    private int scanFrom;
    private int missing;
    private long received;
    private boolean echoed;
    private boolean damaged;

    /**
     * @param adapterMayEcho false if the adapter is known not to echo; otherwise the first copy of a mirrored request
     *     is not taken as its acknowledgement
     */
    public ReplyParser(Request request, boolean adapterMayEcho) {
        this.request = request;
        this.echoPossible = adapterMayEcho || !request.isMirrored();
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

    /** Whether anything but the echo came. */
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
        for (int at = scanFrom; at < end; at++) {
            int common = Math.min(sent.length, end - at);
            boolean likeEcho = echoPossible && !echoed && Arrays.equals(buffer, at, at + common, sent, 0, common);
            if (likeEcho && common == sent.length) {
                echoed = true;
                at += common - 1;
            } else {
                Match match = likeEcho && !last ? new Match.Partial(1) : request.match(buffer, at, end);
                if (match instanceof Match.Reply reply) {
                    return Optional.of(reply);
                }
                // Waiting here keeps the inside of a reply from being taken for a frame.
                if (match instanceof Match.Partial partial && !last) {
                    missing = partial.missing();
                    return Optional.empty();
                }
                damaged |= match == Match.Not.INTACT;
            }
            scanFrom = at + 1;
        }
        return Optional.empty();
    }
}
