package dev.meterwire.runtime;

/** Threads for work that blocks on a port, a socket or a stream. They have small stacks, and keep no process alive. */
public final class Daemons {
    private static final long STACK_BYTES = 256 * 1024;

    private Daemons() {}

    public static Thread start(String name, Runnable work) {
        Thread thread = new Thread(null, work, name, STACK_BYTES);
        thread.setDaemon(true);
        thread.start();
        return thread;
    }
}
