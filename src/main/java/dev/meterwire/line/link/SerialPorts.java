package dev.meterwire.line.link;

import com.fazecast.jSerialComm.SerialPort;
import com.fazecast.jSerialComm.SerialPortInvalidPortException;
import dev.meterwire.protocol.SerialFormat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;

/** Opens serial ports, and explains why when that fails. Everything here blocks. */
public final class SerialPorts {
    /** A read returns with the first byte, or after this. It only bounds how long closing takes. */
    static final int READ_TIMEOUT_MILLIS = 200;

    private static final boolean WINDOWS = System.getProperty("os.name", "").startsWith("Windows");

    private SerialPorts() {}

    /** @throws IOException with a message for a person */
    public static SerialPort open(String name, SerialFormat format, Direction direction) throws IOException {
        SerialPort port = find(name);
        port.setComPortParameters(format.baud(), format.dataBits(), stopBits(format), parity(format));
        port.setComPortTimeouts(
                SerialPort.TIMEOUT_READ_SEMI_BLOCKING | (direction.isOurs() ? SerialPort.TIMEOUT_WRITE_BLOCKING : 0),
                READ_TIMEOUT_MILLIS,
                0);
        if (direction == Direction.KERNEL) {
            port.setRs485ModeParameters(true, true, 0, 0);
        } else {
            // Some boards set RS-485 mode at boot; it must not be switched off.
            port.disableRs485ModeControl();
        }
        setSending(port, direction, false);
        if (!port.openPort(0)) {
            throw new IOException(explain(name, port.getLastErrorCode(), format));
        }
        if (ExclusiveMode.suits(port.getSystemPortPath())) {
            ExclusiveMode.enter(port.getSystemPortPath());
            // That opens the port once more, which raises RTS.
            setSending(port, direction, false);
        }
        port.flushIOBuffers();
        return port;
    }

    static boolean retune(SerialPort port, SerialFormat format, Direction direction) {
        return direction == Direction.KERNEL
                ? port.setComPortParameters(format.baud(), format.dataBits(), stopBits(format), parity(format), true)
                : port.setComPortParameters(format.baud(), format.dataBits(), stopBits(format), parity(format));
    }

    /** The outcome is ignored: a port without modem lines refuses, and works all the same. */
    static void setSending(SerialPort port, Direction direction, boolean sending) {
        if (direction.isOurs() && sending == (direction == Direction.RTS)) {
            port.setRTS();
        } else if (direction.isOurs()) {
            port.clearRTS();
        }
    }

    private static SerialPort find(String name) throws IOException {
        try {
            // Resolved anew each time: an adapter can come back under another name behind the same link.
            return SerialPort.getCommPort(
                    WINDOWS ? name : Path.of("/dev").resolve(name).toRealPath().toString());
        } catch (NoSuchFileException | SerialPortInvalidPortException | InvalidPathException e) {
            throw new IOException(absent(name), e);
        } catch (LinkageError e) {
            throw new IOException(
                    "the serial library cannot be loaded; java.io.tmpdir must be writable and allow programs to run",
                    e);
        }
    }

    private static String explain(String name, int error, SerialFormat format) {
        String busy = name + " is busy: another program has it open";
        if (WINDOWS) {
            return error == 5 || error == 32 ? busy : error == 2 || error == 3 ? absent(name) : other(name, error);
        }
        // Numbers from errno.h.
        return switch (error) {
            case 2, 6, 19 -> absent(name);
            case 11, 16, 35 -> busy;
            case 1, 13 -> forbidden(name);
            case 21, 25 -> name + " is not a serial port";
            case 22 -> name + " does not take the settings " + format;
            default -> other(name, error);
        };
    }

    private static String absent(String name) {
        return name + " is absent: check that the adapter is plugged in; 'meterwire ports' lists what is there";
    }

    private static String other(String name, int error) {
        return name + " cannot be opened (system error " + error + ")";
    }

    private static String forbidden(String name) {
        try {
            String group = Files.readAttributes(Path.of("/dev").resolve(name), PosixFileAttributes.class)
                    .group()
                    .getName();
            return "no permission to open %s: join its group with 'sudo usermod -aG %s %s', and log in again"
                    .formatted(name, group, System.getProperty("user.name"));
        } catch (IOException e) {
            return "no permission to open " + name;
        }
    }

    private static int stopBits(SerialFormat format) {
        return format.stopBits() == 2 ? SerialPort.TWO_STOP_BITS : SerialPort.ONE_STOP_BIT;
    }

    private static int parity(SerialFormat format) {
        return switch (format.parity()) {
            case NONE -> SerialPort.NO_PARITY;
            case EVEN -> SerialPort.EVEN_PARITY;
            case ODD -> SerialPort.ODD_PARITY;
        };
    }
}
