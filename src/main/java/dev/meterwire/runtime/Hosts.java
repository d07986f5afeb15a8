package dev.meterwire.runtime;

import io.vertx.core.Context;
import io.vertx.core.Future;
import java.net.InetAddress;

/** Looks names up as the rest of the machine does, anew for each connection, and off the event loop. */
public final class Hosts {
    private Hosts() {}

    /** One of the host's addresses. Successive attempts take them in turn, so that one dead address is passed. */
    public static Future<String> resolve(Context context, String host, int attempt) {
        return context.executeBlocking(
                () -> {
                    InetAddress[] addresses = InetAddress.getAllByName(host);
                    return addresses[Math.floorMod(attempt, addresses.length)].getHostAddress();
                },
                false);
    }

    /** Whether the name or literal address is certainly this machine's loopback. Looks nothing up. */
    public static boolean isLoopback(String host) {
        return host.equalsIgnoreCase("localhost")
                || host.matches("127(\\.\\d{1,3}){3}")
                || host.equals("::1")
                || host.equals("[::1]");
    }
}
