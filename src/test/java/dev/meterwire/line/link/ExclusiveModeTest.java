package dev.meterwire.line.link;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.jna.NativeLibrary;
import com.sun.jna.NativeLong;
import dev.meterwire.testing.Pty;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExclusiveModeTest {
    private static final int TIOCGEXCL = 0x80045440;

    @Test
    void theKernelRecordsTheMode(@TempDir Path folder) throws IOException {
        try (Pty pty = new Pty(folder.resolve("port"))) {
            String path = folder.resolve("port").toRealPath().toString();
            NativeLibrary libc = NativeLibrary.getProcess();
            // Opened first, since afterwards it cannot be. The flags are O_RDWR and O_NOCTTY.
            int descriptor = libc.getFunction("open").invokeInt(new Object[] {path, 0x102});
            int[] exclusive = new int[1];

            assertThat(ExclusiveMode.enter(path)).isTrue();
            libc.getFunction("ioctl")
                    .invokeInt(new Object[] {descriptor, new NativeLong(Integer.toUnsignedLong(TIOCGEXCL)), exclusive});
            libc.getFunction("close").invokeInt(new Object[] {descriptor});
            assertThat(exclusive).containsExactly(1);
            assertThat(ExclusiveMode.suits(path))
                    .as("a pseudo-terminal would keep it after a crash")
                    .isFalse();
            assertThat(ExclusiveMode.suits("/dev/ttyUSB0")).isTrue();
        }
    }
}
