package dev.meterwire.line.link;

import com.sun.jna.NativeLibrary;
import com.sun.jna.NativeLong;
import com.sun.jna.Platform;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Puts a Linux serial port in exclusive mode (TIOCEXCL), so that no other program can open it unless it runs as root. The
 * serial library's own lock is only advisory. The kernel ends the mode when the port is closed.
 */
final class ExclusiveMode {
    private static final Logger LOG = LoggerFactory.getLogger(ExclusiveMode.class);

    /** O_RDWR, O_NOCTTY and O_NONBLOCK. These numbers hold on x86 and ARM. */
    private static final int OPEN_FLAGS = 0x2 | 0x100 | 0x800;

    private static final int TIOCEXCL = 0x540C;

    private ExclusiveMode() {}

    /** A pseudo-terminal stays in the mode while its other end is open, which after a crash would lock the agent out. */
    static boolean suits(String path) {
        return System.getProperty("os.name", "").equals("Linux") && !path.startsWith("/dev/pts/");
    }

    /** Says whether it worked. The port must be open already. */
    static boolean enter(String path) {
        try {
            if (!Platform.isIntel() && !Platform.isARM()) {
                return false;
            }
            NativeLibrary libc = NativeLibrary.getProcess();
            int descriptor = libc.getFunction("open").invokeInt(new Object[] {path, OPEN_FLAGS});
            if (descriptor < 0) {
                return false;
            }
            int result = libc.getFunction("ioctl").invokeInt(new Object[] {descriptor, new NativeLong(TIOCEXCL)});
            libc.getFunction("close").invokeInt(new Object[] {descriptor});
            return result == 0;
        } catch (LinkageError e) {
            LOG.debug("{} cannot be held exclusively", path, e);
            return false;
        }
    }
}
