package dev.meterwire.protocol;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The instruments' side of a line: cuts what a master sends into requests of any of the three protocols. */
public final class RequestParser {
    private static final int CAPACITY = 600;

    private byte[] pending = new byte[0];

    /** Takes more bytes, and returns the requests that they complete. Bytes that belong to none are dropped. */
    public List<byte[]> feed(byte[] bytes) {
        byte[] buffer = Bytes.join(pending, bytes);
        List<byte[]> requests = new ArrayList<>();
        int consumed = 0;
        int at = 0;
        while (at < buffer.length) {
            int length = lengthAt(buffer, at);
            if (length > 0) {
                requests.add(Arrays.copyOfRange(buffer, at, at + length));
                consumed = at + length;
            }
            at += Math.max(1, length);
        }
        pending = Arrays.copyOfRange(buffer, Math.max(consumed, buffer.length - CAPACITY), buffer.length);
        return requests;
    }

    /** The length of the whole request that starts here, or 0. */
    private static int lengthAt(byte[] buffer, int at) {
        int have = buffer.length - at;
        int rtu = rtuLength(buffer, at, have);
        if (rtu <= have && Framing.RTU.decode(buffer, at, rtu).isPresent()) {
            return rtu;
        }
        int vse = buffer[at] & 0xFF;
        if ((vse == 6 || vse == 8) && vse <= have && isVse(buffer, at, vse)) {
            return vse;
        }
        for (int end = at; buffer[at] == ':' && end < buffer.length; end++) {
            if (buffer[end] == '\n') {
                return Framing.ASCII.decode(buffer, at, end + 1 - at).isPresent() ? end + 1 - at : 0;
            }
        }
        return 0;
    }

    /** An eight-bit sum alone would find too many frames inside others. */
    private static boolean isVse(byte[] buffer, int at, int length) {
        return VseFrame.decode(buffer, at, length)
                .filter(frame -> frame.type() == VseFrame.METER
                        || (frame.type() == 0 && frame.serial() == 0 && frame.command() == VseRequest.DISCOVER))
                .isPresent();
    }

    private static int rtuLength(byte[] buffer, int at, int have) {
        if (have < 2) {
            return Integer.MAX_VALUE;
        }
        return switch (buffer[at + 1]) {
            case 0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x08 -> 8;
            case 0x0F, 0x10 -> have < 7 ? Integer.MAX_VALUE : 9 + (buffer[at + 6] & 0xFF);
            default -> 4;
        };
    }
}
