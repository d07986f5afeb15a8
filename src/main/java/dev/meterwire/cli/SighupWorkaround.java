package dev.meterwire.cli;

import com.fazecast.jSerialComm.SerialPort;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import dev.meterwire.runtime.Words;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes SIGHUP catchable again. The serial library sets it to be ignored as it loads, and the JVM then refuses to
 * install a handler, so the disposition has to be changed beneath the JVM.
 */
final class SighupWorkaround {
    private static final Logger LOG = LoggerFactory.getLogger(SighupWorkaround.class);
    private static final int SIGHUP = 1;

    private SighupWorkaround() {}

    static void stopIgnoring() {
        try {
            if (!Platform.isWindows()) {
                // Loaded now, so that a port which appears later does not undo this.
                LOG.debug("serial library {}", SerialPort.getVersion());
                NativeLibrary libc = NativeLibrary.getProcess();
                // A harmless function stands in until the JVM's handler does: the default action would end the process.
                libc.getFunction("signal").invokePointer(new Object[] {SIGHUP, libc.getFunction("getpid")});
            }
        } catch (LinkageError e) {
            LOG.warn("SIGHUP cannot reload the configuration here, so use --watch: {}", Words.cause(e));
        }
    }
}
