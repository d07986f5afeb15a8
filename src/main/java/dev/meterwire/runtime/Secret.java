package dev.meterwire.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;

/** A password or token. It prints as stars, so that it cannot reach a log or a message by accident. */
public record Secret(String reveal) {
    /** Compares in constant time. */
    public boolean matches(byte[] offered) {
        return MessageDigest.isEqual(reveal.getBytes(UTF_8), offered);
    }

    @Override
    public String toString() {
        return "***";
    }
}
