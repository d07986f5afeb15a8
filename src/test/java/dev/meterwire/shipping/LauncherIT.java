package dev.meterwire.shipping;

import static dev.meterwire.shipping.Shell.PROJECT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.testing.Program;
import dev.meterwire.testing.PublicApi;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** target/meterwire, as the build leaves it. */
@EnabledOnOs(OS.LINUX)
class LauncherIT {
    @TempDir
    Path folder;

    @Test
    void itWorksThroughALinkWhenMovedAndBecomesTheJvm() throws IOException {
        Shell shell = new Shell(folder);
        shell.run("""
                mkdir 'moved away' bin
                cp "$1"/target/meterwire "$1"/target/meterwire.jar "$1"/target/jvm.options 'moved away'
                ln -s '../moved away/meterwire' bin/mw
                """, PROJECT);

        try (Program launched = shell.start(
                "JAVA_HOME=$1 METERWIRE_OPTS='-Xmx77m -Xlog:gc+init::pid' exec bin/mw check -c 'no such.yaml'",
                System.getProperty("java.home"))) {
            assertThat(launched.exitStatus()).isEqualTo(2);
            assertThat(launched.err()).contains("no such.yaml");
            assertThat(launched.out()).containsPattern("\\[" + launched.pid() + "] Heap Max Capacity: 7[78]M");
        }
    }

    @Test
    void itSaysWhenThereIsNoJava() throws IOException {
        try (Program launched = new Shell(folder).start("JAVA_HOME=$PWD exec \"$1\"/target/meterwire", PROJECT)) {
            assertThat(launched.exitStatus()).isEqualTo(1);
            assertThat(launched.err()).contains("bin/java was not found");
        }
    }

    @Test
    void theJarHasEveryReleasedSignature() throws IOException {
        URL[] jar = {PROJECT.resolve("target/meterwire.jar").toUri().toURL()};
        try (URLClassLoader classes = new URLClassLoader(jar, ClassLoader.getPlatformClassLoader())) {
            assertThat(PublicApi.breaksIn(classes)).isEmpty();
        }
    }
}
