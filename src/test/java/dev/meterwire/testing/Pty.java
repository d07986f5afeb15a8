package dev.meterwire.testing;

import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import com.sun.jna.Pointer;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;

/** A real pseudo-terminal behind a symbolic link, as udev would name an adapter. The test holds the far end of the cable. */
public final class Pty implements AutoCloseable {
    private interface Util extends Library {
        Util INSTANCE = Native.load("util", Util.class);

        int openpty(int[] master, int[] slave, byte[] name, Pointer settings, Pointer window);
    }

    private interface Libc extends Library {
        Libc INSTANCE = Native.load("c", Libc.class);

        NativeLong read(int fd, byte[] buffer, NativeLong count);

        NativeLong write(int fd, byte[] buffer, NativeLong count);

        int poll(int[] descriptorAndEvents, NativeLong count, int timeoutMillis);

        int tcgetattr(int fd, byte[] settings);

        int tcsetattr(int fd, int when, byte[] settings);

        void cfmakeraw(byte[] settings);

        int cfgetospeed(byte[] settings);

        int close(int fd);
    }

    private static final int POLLIN = 1;
    private static final int TERMIOS_BYTES = 256;

    private final Path link;
    private final int master;
    private final int slave;
    private final Object reading = new Object();
    private volatile boolean closed;

    public Pty(Path link) throws IOException {
        int[] masterFd = new int[1];
        int[] slaveFd = new int[1];
        byte[] name = new byte[256];
        if (Util.INSTANCE.openpty(masterFd, slaveFd, name, null, null) != 0) {
            throw new IOException("openpty failed with " + Native.getLastError());
        }
        this.master = masterFd[0];
        this.slave = slaveFd[0];
        byte[] settings = settings();
        Libc.INSTANCE.cfmakeraw(settings);
        Libc.INSTANCE.tcsetattr(slave, 0, settings);
        this.link = Files.createSymbolicLink(link, Path.of(Native.toString(name)));
    }

    /** The speed that the port was last set to; 0 if it is not a usual one. */
    public int baud() {
        int code = Libc.INSTANCE.cfgetospeed(settings());
        return Map.of(
                        7, 300, 8, 600, 9, 1200, 11, 2400, 12, 4800, 13, 9600, 14, 19200, 15, 38400, 4097, 57600, 4098,
                        115200)
                .getOrDefault(code, 0);
    }

    /** What is sent to the port. It ends when this is closed. */
    public InputStream input() {
        return new InputStream() {
            @Override
            public int read() {
                throw new UnsupportedOperationException("read in chunks");
            }

            @Override
            public int read(byte[] buffer, int offset, int length) {
                synchronized (reading) {
                    while (!closed) {
                        if (Libc.INSTANCE.poll(new int[] {master, POLLIN}, new NativeLong(1), 50) > 0) {
                            byte[] chunk = new byte[length];
                            int count = Libc.INSTANCE
                                    .read(master, chunk, new NativeLong(length))
                                    .intValue();
                            System.arraycopy(chunk, 0, buffer, offset, Math.max(0, count));
                            return count;
                        }
                    }
                    return -1;
                }
            }
        };
    }

    public OutputStream output() {
        return new OutputStream() {
            @Override
            public void write(int octet) {
                write(new byte[] {(byte) octet}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) {
                synchronized (reading) {
                    if (!closed) {
                        Libc.INSTANCE.write(
                                master, Arrays.copyOfRange(bytes, offset, offset + length), new NativeLong(length));
                    }
                }
            }
        };
    }

    /** Like pulling the adapter out. */
    @Override
    public void close() throws IOException {
        if (!closed) {
            closed = true;
            Files.delete(link);
            synchronized (reading) {
                Libc.INSTANCE.close(master);
                Libc.INSTANCE.close(slave);
            }
        }
    }

    private byte[] settings() {
        byte[] settings = new byte[TERMIOS_BYTES];
        Libc.INSTANCE.tcgetattr(slave, settings);
        return settings;
    }
}
