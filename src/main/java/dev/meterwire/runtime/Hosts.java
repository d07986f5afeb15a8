package dev.meterwire.runtime;

import io.vertx.core.Context;
import io.vertx.core.Future;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Locale;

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

    /** Why a connection could not be made, for a person. */
    public static String explain(Throwable failure, Endpoint server) {
        if (failure instanceof UnknownHostException) {
            return "the name " + server.host() + " does not resolve";
        }
        String cause = Words.cause(failure).toLowerCase(Locale.ROOT);
        if (cause.contains("refused")) {
            return server + " refuses the connection";
        }
        return cause.contains("timed out")
                ? server + " does not answer"
                : server + " cannot be reached: " + Words.cause(failure);
    }

    /** Whether the name or literal address is certainly this machine's loopback. Looks nothing up. */
    public static boolean isLoopback(String host) {
        return host.equalsIgnoreCase("localhost")
                || host.matches("127(\\.\\d{1,3}){3}")
                || host.equals("::1")
                || host.equals("[::1]");
    }
}
