package dev.meterwire;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds the packages to what docs/architecture.md says of them. */
class ArchitectureTest {
    private static final String ROOT = "dev.meterwire.";
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.meterwire");

    @ParameterizedTest(name = "{0} knows only: {1}")
    @CsvSource({
        "event, ''",
        "protocol, ''",
        "runtime, event",
        "yaml, event runtime",
        "json, event runtime",
        "csv, event",
        "importer, device event runtime yaml",
        "report, csv event runtime store",
        "control, agent config device event json line process runtime store",
        "scan, agent config device event line protocol runtime yaml",
        "settings, control device event line runtime yaml",
        "device, event protocol runtime yaml",
        "line, device event protocol runtime safety",
        "safety, event runtime",
        "process, device event runtime safety",
        "simulation, device protocol runtime",
        "store, event runtime",
        "history, csv event store yaml",
        "command, event runtime store",
        "web, csv event history json report runtime store yaml",
        "mqtt, event json runtime store yaml",
    })
    void aPackageKnowsOnlyWhatItNeeds(String name, String known) {
        Set<String> used = PRODUCT.stream()
                .filter(type -> topPackage(type).equals(name))
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .map(dependency -> topPackage(dependency.getTargetClass()))
                .filter(other -> !other.isEmpty() && !other.equals(name))
                .collect(Collectors.toSet());

        assertThat(PRODUCT.containPackage(ROOT + name)).isTrue();
        assertThat(used).isSubsetOf(known.split(" "));
    }

    @Test
    void packagesFormNoCycle() {
        slices().matching("dev.meterwire.(*)..").should().beFreeOfCycles().check(PRODUCT);
    }

    @Test
    void nothingOutsideItsFolderNamesAModel() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.meterwire.device.*")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("dev.meterwire.device.*")
                .check(PRODUCT);
    }

    @Test
    void modelsAndFormatsDoNotKnowTheirSiblings() {
        slices().matching("dev.meterwire.device.(*)")
                .should()
                .notDependOnEachOther()
                .check(PRODUCT);
        slices().matching("dev.meterwire.mqtt.(*)")
                .should()
                .notDependOnEachOther()
                .check(PRODUCT);
    }

    @Test
    void protocolsAndDriversDoNoInputOrOutput() {
        noClasses()
                .that()
                .resideInAnyPackage("dev.meterwire.protocol", "dev.meterwire.device..", "dev.meterwire.event")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("java.net..", "java.nio.channels..", "com.fazecast..", "io.vertx.core.net..")
                .check(PRODUCT);
    }

    @Test
    void schedulesUseTheClockThatTestsCanReplace() {
        noClasses()
                .that()
                .resideInAnyPackage(
                        "dev.meterwire.protocol",
                        "dev.meterwire.device..",
                        "dev.meterwire.line",
                        "dev.meterwire.command")
                .should()
                .callMethod(System.class, "nanoTime")
                .orShould()
                .callMethod(System.class, "currentTimeMillis")
                .orShould()
                .callMethod(Thread.class, "sleep", long.class)
                .check(PRODUCT);
    }

    private static String topPackage(JavaClass type) {
        String name = type.getBaseComponentType().getPackageName();
        return name.startsWith(ROOT) ? name.substring(ROOT.length()).replaceFirst("\\..*", "") : "";
    }
}
