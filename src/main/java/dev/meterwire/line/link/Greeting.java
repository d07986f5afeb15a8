package dev.meterwire.line.link;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.protocol.Bytes;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a modem sends first, to say who it is. A greeting that reads as hexadecimal bytes matches both those bytes and its
 * text, since an IMEI or a MAC address can be sent either way.
 */
public final class Greeting {
    /** How the bytes that a caller has sent so far fit a greeting, from worst to best. */
    enum Fit {
        NONE,
        /** They are the start of it. */
        STARTED,
        /** They are all of it, but may yet go on to be a longer one. */
        WHOLE,
        /** It is followed by a line end or a separator. */
        ENDED
    }

    /** In characters, and so enough for 80 bytes in hexadecimal with spaces. */
    public static final int LONGEST = 256;

    private static final Pattern HEX_DECORATION = Pattern.compile("(?i)^hex:|0x|\\\\x|[\\s:,-]");
    private static final Pattern HEX_BYTES = Pattern.compile("(?:\\p{XDigit}{2})++");
    /** An iRZ modem sends its password among its details. */
    private static final Pattern PASSWORD = Pattern.compile("(?<=PSW=)[^,]*");

    private final String typed;
    private final byte[] text;
    private final byte @Nullable [] binary;

    private Greeting(String typed) {
        String digits = HEX_DECORATION.matcher(typed).replaceAll("");
        this.typed = typed;
        this.text = typed.getBytes(UTF_8);
        this.binary = HEX_BYTES.matcher(digits).matches() ? HexFormat.of().parseHex(digits) : null;
    }

    /** Empty if it is blank or too long. A line end is no part of it. */
    public static Optional<Greeting> parse(String text) {
        return text.isBlank() || text.length() > LONGEST ? Optional.empty() : Optional.of(new Greeting(text.strip()));
    }

    /** In hexadecimal, each run of bytes that it matches. No two lines of one port may have one in common. */
    public List<String> forms() {
        return Stream.concat(Stream.of(text), Stream.ofNullable(binary))
                .map(Bytes::hex)
                .toList();
    }

    /** What a caller has sent, in a form that can be copied into the configuration as its greeting. */
    static String show(byte[] heard) {
        String said = PASSWORD.matcher(new String(heard, ISO_8859_1)).replaceAll("***");
        String firstLine = said.replaceFirst("^[\r\n]+", "").split("[\r\n]|\\x00+$", 2)[0];
        return firstLine.matches("[!-~]([ -~]*[!-~])?") ? firstLine : "hex:" + Bytes.hex(said.getBytes(ISO_8859_1));
    }

    Fit fit(byte[] heard) {
        int from = 0;
        while (from < heard.length && isLineEnd(heard[from])) {
            from++;
        }
        Fit asText = fit(text, heard, from, Greeting::endsText);
        Fit asBytes = binary == null ? Fit.NONE : fit(binary, heard, 0, Greeting::isLineEnd);
        return asText.compareTo(asBytes) > 0 ? asText : asBytes;
    }

    /** Of two greetings that a caller has both sent, the longer is meant. */
    int length() {
        return text.length;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Greeting greeting && typed.equals(greeting.typed);
    }

    @Override
    public int hashCode() {
        return typed.hashCode();
    }

    @Override
    public String toString() {
        return typed;
    }

    private static Fit fit(byte[] wanted, byte[] heard, int from, IntPredicate ends) {
        int have = heard.length - from;
        int common = Math.min(have, wanted.length);
        if (!Arrays.equals(heard, from, from + common, wanted, 0, common)) {
            return Fit.NONE;
        }
        if (have <= wanted.length) {
            return have < wanted.length ? Fit.STARTED : Fit.WHOLE;
        }
        return ends.test(heard[from + wanted.length]) ? Fit.ENDED : Fit.NONE;
    }

    private static boolean isLineEnd(int code) {
        return code == '\r' || code == '\n';
    }

    /** Anything that could be part of a name does not end it: "site-1" is not the greeting of "site-12" or "site-1-b". */
    private static boolean endsText(int code) {
        return (code >= 0 && code < ' ') || code == ',' || code == ';';
    }
}
