package dev.meterwire.cli;

import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Signals as requests that the main thread takes in turn. A shutdown hook would not do: it races the serial library's
 * own, which closes the ports before a failsafe could be written, and it cannot give exit status 0.
 */
final class Signals {
    private static final Logger LOG = LoggerFactory.getLogger(Signals.class);

    enum Request {
        STOP,
        RELOAD
    }

    private final BlockingQueue<Request> requests = new ArrayBlockingQueue<>(1);
    private volatile boolean stopping;

    private Signals() {}

    /** Takes over SIGINT and SIGTERM. */
    static Signals forStop() {
        Signals signals = new Signals();
        List.of("INT", "TERM").forEach(name -> handle(name, signals::stop));
        return signals;
    }

    /** Takes over SIGHUP too. */
    Signals andReload() {
        SighupWorkaround.stopIgnoring();
        handle("HUP", () -> requests.offer(Request.RELOAD));
        return this;
    }

    boolean isStopping() {
        return stopping;
    }

    void stop() {
        stopping = true;
        requests.offer(Request.STOP);
    }

    /** The next request; empty if none comes in that time. */
    Optional<Request> next(Duration patience) throws InterruptedException {
        Request request = stopping ? null : requests.poll(patience.toNanos(), TimeUnit.NANOSECONDS);
        return stopping ? Optional.of(Request.STOP) : Optional.ofNullable(request);
    }

    void awaitStop() throws InterruptedException {
        while (!stopping) {
            requests.take();
        }
    }

    /** By reflection, since the compiler warns of any use of sun.misc.Signal, which the JDK keeps for just this. */
    private static void handle(String name, Runnable action) {
        try {
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handler = Class.forName("sun.misc.SignalHandler");
            Object proxy = Proxy.newProxyInstance(
                    Signals.class.getClassLoader(), new Class<?>[] {handler}, (self, method, arguments) -> {
                        if (method.getDeclaringClass() == Object.class) {
                            return method.invoke(action, arguments);
                        }
                        action.run();
                        return null;
                    });
            signal.getMethod("handle", signal, handler)
                    .invoke(null, signal.getConstructor(String.class).newInstance(name), proxy);
        } catch (ReflectiveOperationException e) {
            LOG.debug("this system has no SIG{}", name, e);
        }
    }
}
