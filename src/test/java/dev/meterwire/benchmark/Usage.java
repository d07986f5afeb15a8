package dev.meterwire.benchmark;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** What a process has used so far, from /proc. */
record Usage(long pid) {
    private static final double TICKS_A_SECOND = 100;

    double cpuSeconds() {
        String stat = read("stat");
        String[] fields = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1);
        return (Long.parseLong(fields[11]) + Long.parseLong(fields[12])) / TICKS_A_SECOND;
    }

    double residentMegabytes() {
        return field("status", "VmRSS") / 1024.0;
    }

    double peakMegabytes() {
        return field("status", "VmHWM") / 1024.0;
    }

    long threads() {
        return field("status", "Threads");
    }

    long descriptors() {
        return Path.of("/proc/" + pid + "/fd").toFile().list().length;
    }

    /** What it has caused to be sent to the disk, the file system's own journal apart. */
    long bytesWritten() {
        return field("io", "write_bytes");
    }

    private long field(String file, String name) {
        return Pattern.compile("(?m)^" + name + ":\\s+(\\d+)")
                .matcher(read(file))
                .results()
                .mapToLong(match -> Long.parseLong(match.group(1)))
                .sum();
    }

    private String read(String file) {
        try {
            return String.join("\n", Files.readAllLines(Path.of("/proc/" + pid, file)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
