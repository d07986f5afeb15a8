package dev.meterwire.scan;

import com.fazecast.jSerialComm.SerialPort;
import dev.meterwire.line.link.PortName;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The serial ports of this computer. None is opened. */
public final class PortList {
    /**
     * @param stableNames those that stay when adapters are plugged in another order: by the adapter, then by its socket
     * @param permitted whether this user may open it
     */
    public record Entry(String port, List<String> stableNames, String description, boolean permitted) {}

    private static final Path DEVICES = Path.of("/dev");

    private PortList() {}

    /** @throws IOException if the serial library cannot be loaded */
    public static List<Entry> all() throws IOException {
        try {
            return Stream.of(SerialPort.getCommPorts())
                    .map(PortList::entry)
                    .sorted(Comparator.comparing(Entry::port))
                    .toList();
        } catch (LinkageError e) {
            throw new IOException(
                    "the serial library cannot be loaded; java.io.tmpdir must be writable and allow programs to run",
                    e);
        }
    }

    /** The name that a configuration should use for the port: the one given, unless that can change. */
    public static String steadiest(PortName port) {
        String name = port.toString();
        if (port.isRemote() || !Files.isDirectory(DEVICES) || Files.isSymbolicLink(DEVICES.resolve(name))) {
            return name;
        }
        return steadiest(stableNames(DEVICES, name), hasSerialNumber(DEVICES.resolve(name)))
                .orElse(name);
    }

    /** Adapters of one type without serial numbers all get the same name by id, so theirs must be by socket. */
    static Optional<String> steadiest(List<String> stableNames, boolean adapterHasSerialNumber) {
        return stableNames.stream()
                .filter(name -> adapterHasSerialNumber || name.contains("by-path"))
                .findFirst()
                .or(() -> stableNames.stream().findFirst());
    }

    /** The links that udev keeps under {@code devices} for the port. */
    static List<String> stableNames(Path devices, String port) {
        List<String> names = new ArrayList<>();
        for (String kind : List.of("by-id", "by-path")) {
            File[] links = devices.resolve("serial").resolve(kind).toFile().listFiles();
            Stream.ofNullable(links)
                    .flatMap(Stream::of)
                    .filter(link -> leadsTo(link.toPath(), devices.resolve(port)))
                    .map(File::toString)
                    .sorted()
                    .forEach(names::add);
        }
        return names;
    }

    private static Entry entry(SerialPort port) {
        String path = port.getSystemPortPath();
        if (!path.startsWith("/")) {
            return new Entry(port.getSystemPortName(), List.of(), port.getDescriptivePortName(), true);
        }
        boolean permitted = Files.isReadable(Path.of(path)) && Files.isWritable(Path.of(path));
        return new Entry(path, stableNames(DEVICES, path), port.getDescriptivePortName(), permitted);
    }

    private static boolean hasSerialNumber(Path port) {
        return Stream.of(SerialPort.getCommPorts())
                .filter(known -> leadsTo(Path.of(known.getSystemPortPath()), port))
                .map(SerialPort::getSerialNumber)
                .anyMatch(number -> number != null && !number.isBlank() && !number.equals("Unknown"));
    }

    private static boolean leadsTo(Path link, Path port) {
        try {
            return Files.isSameFile(link, port);
        } catch (IOException unplugged) {
            return false;
        }
    }
}
