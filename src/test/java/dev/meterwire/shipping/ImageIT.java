package dev.meterwire.shipping;

import static dev.meterwire.shipping.Shell.PROJECT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.meterwire.device.rrg12.Rrg12Simulator;
import dev.meterwire.testing.Peer;
import dev.meterwire.testing.Plant;
import dev.meterwire.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The image as Jib builds it, on a base made of this machine's own Java, run from its unpacked layers. */
@Tag("interop")
class ImageIT {
    @RegisterExtension
    final Plant plant = new Plant();

    @Test
    void itRunsAsItsOwnUserOnAReadOnlyRoot() throws IOException {
        Shell host = new Shell(plant.folder());
        assumeTrue(host.run("id -u").equals("0"), "mounting needs root");
        host.run("sh \"$1\"/src/test/sh/base-image.sh \"$2\"", PROJECT, System.getProperty("java.home"));
        host.run("""
                mvn -B -q -f "$1" jib:buildTar -Djib.from.image="tar://$PWD/base.tar" -Djib.from.platforms=linux/$(dpkg --print-architecture) \\
                  -Djib.outputPaths.tar="$PWD/image.tar" -Djib.baseImageCache="$PWD/cache" -Djib.disableUpdateChecks=true
                mkdir image root && tar -xf image.tar -C image
                """, PROJECT);
        JsonNode manifest = json(blob(json("image/index.json").at("/manifests/0")));
        for (JsonNode layer : manifest.path("layers")) {
            host.run("tar -xzf $1 --numeric-owner -C root", blob(layer));
        }
        Path root = plant.folder().resolve("root");
        assertThat(root.resolve("usr/lib/meterwire/meterwire.jar"))
                .hasSameBinaryContentAs(PROJECT.resolve("target/meterwire.jar"));
        assertThat(root.resolve("usr/lib/meterwire/native/arm64")).isNotEmptyDirectory();
        assertThat(root.resolve("app")).doesNotExist();

        JsonNode config = json(blob(manifest.path("config"))).path("config");
        assertThat(config.path("User").asText()).isEqualTo("10001:0");
        Path port = plant.cable("gas", new Rrg12Simulator(1, InstantSource.system()))
                .port()
                .toRealPath();
        host.run("chgrp 20 $1; chmod 660 $1", port);
        Path site = plant.write("""
                agent: {id: plant, data_dir: /var/lib/meterwire}
                lines: [{id: gas, port: %s, devices: [{id: argon, model: rrg12, address: 1, timeout: 1s}]}]
                """.formatted(port));
        host.run("install -D -m 644 $1 root/etc/meterwire/meterwire.yaml", site);
        Sandbox container = plant.own(new Sandbox(host, """
                mount --bind root root
                mount --bind root/var/lib/meterwire root/var/lib/meterwire
                mount -o remount,bind,ro root
                """));
        List<String> command = new ArrayList<>(List.of("/usr/bin/env", "-i"));
        Stream.of("Env", "Entrypoint", "Cmd")
                .forEach(key -> config.path(key).forEach(word -> command.add(word.asText())));

        Program agent = plant.own(container.start(config.path("User").asText(), "20", command));

        agent.awaitErr("device argon: online");
        plant.awaitState("argon/status", "online");
        plant.awaitReadings("argon", 1);
        assertThat(agent.stop()).isZero();
        assertThat(root.resolve("var/lib/meterwire/store.db")).isNotEmptyFile();
    }

    private static String blob(JsonNode descriptor) {
        return "image/blobs/" + descriptor.path("digest").asText().replace(':', '/');
    }

    private JsonNode json(String file) throws IOException {
        return Peer.json(Files.readAllBytes(plant.folder().resolve(file)));
    }
}
