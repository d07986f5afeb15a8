package dev.meterwire.scan;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PortListTest {
    @Test
    void aPortsStableNamesAreTheLinksThatLeadToIt(@TempDir Path devices) throws IOException {
        Files.createFile(devices.resolve("ttyUSB0"));
        Files.createFile(devices.resolve("ttyUSB1"));
        String bySocket = link(devices, "by-path/usb-0:1", "ttyUSB0");
        String byAdapter = link(devices, "by-id/usb-FTDI_A1", "ttyUSB0");
        link(devices, "by-id/usb-FTDI_B2", "ttyUSB1");
        link(devices, "by-id/usb-unplugged", "ttyUSB2");

        assertThat(PortList.stableNames(devices, "ttyUSB0")).containsExactly(byAdapter, bySocket);
        assertThat(PortList.steadiest(List.of(byAdapter, bySocket), true)).contains(byAdapter);
        assertThat(PortList.steadiest(List.of(byAdapter, bySocket), false))
                .as("without a serial number")
                .contains(bySocket);
    }

    private static String link(Path devices, String name, String port) throws IOException {
        Path link = devices.resolve("serial").resolve(name);
        Files.createDirectories(link.getParent());
        return Files.createSymbolicLink(link, Path.of("../..", port)).toString();
    }
}
