package dev.meterwire.shipping;

import static dev.meterwire.shipping.Shell.PROJECT;
import static dev.meterwire.testing.Plant.verdict;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.testing.Plant;
import dev.meterwire.testing.Program;
import java.io.IOException;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The package, by real dpkg, on a throwaway overlay of this machine's root. */
@Tag("interop")
class DebianPackageIT {
    private static final String CONFIG = "/etc/meterwire/meterwire.yaml";
    private static final String UNIT = "/lib/systemd/system/meterwire.service";

    @RegisterExtension
    final Plant plant = new Plant();

    private Shell host;

    @BeforeEach
    void copyThePackage() throws IOException {
        host = new Shell(plant.folder());
        host.run("cp \"$1\"/target/meterwire_*_all.deb meterwire.deb", PROJECT);
    }

    @Test
    void lintianHasNoWarning() throws IOException {
        assertThat(host.run("lintian --allow-root --fail-on error,warning meterwire.deb"))
                .doesNotContain("E:", "W:");
    }

    @Test
    void itInstallsRunsUpgradesAndLeavesItsDataBehind() throws IOException {
        assumeTrue(host.run("id -u").equals("0"), "mounting needs root");
        // An empty /run keeps the package's scripts away from this machine's systemd.
        Sandbox machine = plant.own(new Sandbox(host, """
                mkdir layer && mount -t tmpfs layer layer && mkdir layer/upper layer/work
                mount -t overlay -o lowerdir=/,upperdir=layer/upper,workdir=layer/work root root
                mount -t tmpfs run root/run
                mount --bind . root/mnt
                """));
        machine.run("dpkg --install /mnt/meterwire.deb");
        assertThat(machine.run("id -Gn meterwire")).isEqualTo("meterwire dialout");
        assertThat(machine.run("stat -c '%U:%G %a' /etc/meterwire /var/lib/meterwire")
                        .lines())
                .containsExactly("root:meterwire 750", "meterwire:meterwire 750");
        assertThat(machine.run("readlink /etc/systemd/system/multi-user.target.wants/meterwire.service"))
                .endsWith(UNIT);
        assertThat(machine.run("systemd-analyze verify --man=no " + UNIT + " 2>&1"))
                .doesNotContain("meterwire");

        Program fresh = startAsTheUnitDoes(machine);
        fresh.awaitErr("your-adapter is absent");
        assertThat(fresh.stop()).isZero();

        Path port = plant.cable("gas", new Rrg12Simulator(1, InstantSource.system()))
                .port()
                .toRealPath();
        host.run("chgrp dialout $1; chmod 660 $1", port);
        plant.write("""
                agent: {id: plant, data_dir: /var/lib/meterwire}
                lines: [{id: gas, port: %s, devices: [{id: argon, model: rrg12, address: 1, poll: 100ms, timeout: 1s}]}]
                """.formatted(port));
        remount(machine, "rw");
        machine.run("cp /mnt/site.yaml " + CONFIG);
        Program first = startAsTheUnitDoes(machine);
        plant.awaitReadings("argon", 3);
        assertThat(verdict(plant.ask("argon", "set/setpoint", "5"))).isEqualTo("rejected/not_writable");
        remount(machine, "rw");
        machine.run("sed -i 's/poll:/writable: true, poll:/' " + CONFIG);
        for (String reload : unitSetting(machine, "ExecReload")) {
            machine.run("export MAINPID=" + first.pid() + "; " + reload);
        }
        first.awaitErr("reloaded; changed: line gas");
        plant.awaitReadings("argon", 3);
        assertThat(verdict(plant.ask("argon", "set/setpoint", "5"))).isEqualTo("applied");
        assertThat(first.stop()).isZero();

        machine.run("""
                dpkg-deb --raw-extract /mnt/meterwire.deb /run/next
                sed -i 's/^Version: .*/&+next/' /run/next/DEBIAN/control
                dpkg-deb -Znone --build /run/next /run/next.deb
                dpkg --install /run/next.deb
                """);
        assertThat(machine.run("dpkg-query --show meterwire")).endsWith("+next");
        Program second = startAsTheUnitDoes(machine);
        plant.awaitReadings("argon", 3);
        assertThat(second.stop()).isZero();
        List<Long> seq = plant.peer().on(Plant.ROOT + "argon/telemetry").stream()
                .map(reading -> reading.path("seq").asLong())
                .distinct()
                .toList();
        assertThat(seq)
                .as("the store was kept")
                .hasSizeGreaterThanOrEqualTo(9)
                .isEqualTo(LongStream.rangeClosed(1, seq.size()).boxed().toList());

        remount(machine, "rw");
        machine.run("dpkg --remove meterwire");
        assertThat(remaining(machine)).containsExactly(CONFIG, "/var/lib/meterwire/store.db");
        machine.run("dpkg --purge meterwire");
        assertThat(remaining(machine)).containsExactly("/var/lib/meterwire/store.db");
    }

    /** With the unit's command, user and groups, and nothing writable but the store and a noexec /tmp. */
    private Program startAsTheUnitDoes(Sandbox machine) throws IOException {
        machine.run("mountpoint -q /var/lib/meterwire || mount --bind /var/lib/meterwire /var/lib/meterwire");
        remount(machine, "ro");
        return plant.own(machine.start(
                unitSetting(machine, "User").get(0) + ":"
                        + unitSetting(machine, "Group").get(0),
                unitSetting(machine, "SupplementaryGroups").get(0),
                List.of(unitSetting(machine, "ExecStart").get(0).split(" "))));
    }

    private static void remount(Sandbox machine, String mode) throws IOException {
        machine.run("mount -o remount,bind," + mode + " /");
    }

    private static List<String> unitSetting(Sandbox machine, String key) throws IOException {
        return machine.run("sed -n 's/^" + key + "=//p' " + UNIT).lines().toList();
    }

    private static List<String> remaining(Sandbox machine) throws IOException {
        return machine.run("ls -d /usr/bin/meterwire /usr/lib/meterwire %s %s /var/lib/meterwire/store.db || true"
                        .formatted(UNIT, CONFIG))
                .lines()
                .toList();
    }
}
