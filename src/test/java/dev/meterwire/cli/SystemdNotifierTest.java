package dev.meterwire.cli;

import static dev.meterwire.testing.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.jna.NativeLibrary;
import com.sun.jna.NativeLong;
import com.sun.jna.Platform;
import dev.meterwire.agent.EventLoop;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(OS.LINUX)
class SystemdNotifierTest {
    @Test
    void theWatchdogIsFedOnlyWhileTheEventLoopTurns(@TempDir Path folder) {
        String path = folder.resolve("notify").toString();
        int socket = call("socket", 1, 2, 0);
        byte[] address = ByteBuffer.allocate(110)
                .order(ByteOrder.nativeOrder())
                .putShort((short) 1)
                .put(path.getBytes(UTF_8))
                .array();
        assertThat(call("bind", socket, address, address.length)).isZero();
        CompletableFuture<Boolean> stuck = new CompletableFuture<>();
        CompletableFuture<Boolean> freed = new CompletableFuture<>();

        try (EventLoop loop = new EventLoop()) {
            loop.vertx().runOnContext(ignored -> {
                stuck.complete(true);
                freed.join();
            });
            stuck.join();
            SystemdNotifier.ready(loop.vertx(), Map.of("NOTIFY_SOCKET", path, "WATCHDOG_USEC", "20000"));
            List<String> whileStuck = received(socket);
            freed.complete(true);

            assertThat(whileStuck).containsExactly("READY=1");
            eventually().until(() -> received(socket).contains("WATCHDOG=1"));
            eventually().until(() -> received(socket).contains("WATCHDOG=1"));
        } finally {
            call("close", socket);
        }
    }

    private static List<String> received(int socket) {
        List<String> messages = new ArrayList<>();
        byte[] buffer = new byte[64];
        int dontWait = 0x40;
        for (int length; (length = call("recv", socket, buffer, new NativeLong(buffer.length), dontWait)) > 0; ) {
            messages.add(new String(buffer, 0, length, UTF_8));
        }
        return messages;
    }

    private static int call(String function, Object... arguments) {
        return NativeLibrary.getInstance(Platform.C_LIBRARY_NAME)
                .getFunction(function)
                .invokeInt(arguments);
    }
}
