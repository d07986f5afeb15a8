package dev.meterwire.yaml;

/** A file that the user must correct. The message says where, and what would be right. */
public final class ConfigException extends RuntimeException {
    public ConfigException(String message) {
        super(message, null, false, false);
    }
}
