package dev.meterwire.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Function;
import com.sun.jna.NativeLibrary;
import com.sun.jna.NativeLong;
import com.sun.jna.Platform;
import io.vertx.core.Vertx;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells systemd that the agent is ready, and feeds its watchdog, as sd_notify(3) describes. It calls the C library, since
 * Java has no datagram sockets in the Unix domain.
 */
final class SystemdNotifier {
    private static final Logger LOG = LoggerFactory.getLogger(SystemdNotifier.class);
    private static final int AF_UNIX = 1;
    private static final int SOCK_DGRAM = 2;
    private static final int MSG_DONTWAIT = 0x40;

    /** So that a late feed or two, on a busy gateway, restart nothing. */
    private static final int FEEDS_PER_PERIOD = 4;

    private final Function sendTo;
    private final int socket;
    private final byte[] address;

    private SystemdNotifier(String path) {
        NativeLibrary c = NativeLibrary.getInstance(Platform.C_LIBRARY_NAME);
        sendTo = c.getFunction("sendto");
        socket = c.getFunction("socket").invokeInt(new Object[] {AF_UNIX, SOCK_DGRAM, 0});
        // A leading @ stands for the zero byte that starts an abstract address.
        byte[] name = path.replaceFirst("^@", "\0").getBytes(UTF_8);
        address = ByteBuffer.allocate(Short.BYTES + name.length)
                .order(ByteOrder.nativeOrder())
                .putShort((short) AF_UNIX)
                .put(name)
                .array();
    }

    /** Does nothing unless systemd started this process. The event loop feeds the watchdog, so a stuck loop starves it. */
    static void ready(Vertx vertx, Map<String, String> environment) {
        String path = environment.getOrDefault("NOTIFY_SOCKET", "");
        if (path.isEmpty()) {
            return;
        }
        try {
            SystemdNotifier systemd = new SystemdNotifier(path);
            if (!systemd.send("READY=1")) {
                LOG.warn("systemd cannot be notified at {}", path);
            }
            long period = watchdogMillis(environment);
            if (period > 0) {
                vertx.setPeriodic(1, Math.max(1, period / FEEDS_PER_PERIOD), timer -> systemd.send("WATCHDOG=1"));
            }
        } catch (LinkageError e) {
            LOG.warn("systemd cannot be notified: {}", e.toString());
        }
    }

    /** Zero if there is no watchdog, or it watches another process. */
    private static long watchdogMillis(Map<String, String> environment) {
        String pid = Long.toString(ProcessHandle.current().pid());
        String micros = environment.getOrDefault("WATCHDOG_USEC", "");
        return environment.getOrDefault("WATCHDOG_PID", pid).equals(pid) && micros.matches("\\d{1,18}")
                ? Long.parseLong(micros) / 1000
                : 0;
    }

    private boolean send(String state) {
        byte[] message = state.getBytes(UTF_8);
        Object[] arguments = {socket, message, new NativeLong(message.length), MSG_DONTWAIT, address, address.length};
        return sendTo.invokeInt(arguments) == message.length;
    }
}
