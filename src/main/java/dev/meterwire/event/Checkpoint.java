package dev.meterwire.event;

/**
 * Where a device goes on after a restart.
 *
 * @param seq of its last reading
 * @param archivePosition of its last archive record; empty if there is none
 */
public record Checkpoint(long seq, String archivePosition) {
    public static final Checkpoint START = new Checkpoint(0, "");
}
