package org.cryptview;

import static com.tngtech.archunit.core.domain.JavaCall.Predicates.target;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.type;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.core.domain.properties.HasOwner.Predicates.With.owner;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.nio.file.Files;
import java.util.stream.Stream;
import org.cryptview.terminal.StandardStreams;
import org.cryptview.terminal.StillWaitingNotice;
import org.cryptview.terminal.Terminal;
import org.junit.jupiter.api.Test;

/** Dependencies point one way. */
class ArchitectureTest {
    private static final String[] ENGINE = packages("crypto");
    private static final String[] FORMATS = packages(
            "error", "storage", "volume", "container", "formats", "disk", "backup", "route", "lvm", "integrity");
    private static final String[] PROGRAM = packages(
            "cli",
            "options",
            "daemon",
            "extraction",
            "fat",
            "growth",
            "accelerator",
            "output",
            "access",
            "creation",
            "secrets",
            "source",
            "filesystem",
            "mounts",
            "fuse",
            "files",
            "terminal",
            "platform",
            "system",
            "report");
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("org.cryptview");

    private static String[] packages(String... names) {
        return Stream.of(names).map(name -> "org.cryptview." + name + "..").toArray(String[]::new);
    }

    @Test
    void eachModuleUsesOnlyThoseBelowIt() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("engine")
                .definedBy(ENGINE)
                .layer("formats")
                .definedBy(FORMATS)
                .layer("program")
                .definedBy(PROGRAM)
                .whereLayer("engine")
                .mayNotAccessAnyLayer()
                .whereLayer("formats")
                .mayOnlyAccessLayers("engine")
                .check(CLASSES);
    }

    @Test
    void packagesHaveNoCycles() {
        slices().matching("org.cryptview.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    @Test
    void theEngineDoesNoIo() {
        noClasses()
                .that()
                .resideInAnyPackage(ENGINE)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("java.nio.file..", "java.nio.channels..")
                .check(CLASSES);
    }

    /** On the class path, nothing else holds the program to the packages that the library exports. */
    @Test
    void theProgramKnowsNoFormatsInsides() {
        noClasses()
                .that()
                .resideInAnyPackage(PROGRAM)
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.cryptview.formats.*")
                .check(CLASSES);
    }

    @Test
    void nothingBelowTheCommandsPrints() {
        noClasses()
                .that()
                .resideOutsideOfPackages("org.cryptview", "org.cryptview.cli", "org.cryptview.terminal")
                .should()
                .accessField(System.class, "out")
                .orShould()
                .accessField(System.class, "err")
                .orShould()
                .callMethodWhere(target(owner(type(StandardStreams.class)))
                        .and(target(nameMatching("say|warn|report|result|json"))))
                .orShould()
                .dependOnClassesThat()
                .belongToAnyOf(Terminal.class, StillWaitingNotice.class)
                .check(CLASSES);
    }

    @Test
    void onlyCommandsAndOptionsKnowTheCommandLine() {
        noClasses()
                .that()
                .resideOutsideOfPackages("org.cryptview.cli", "org.cryptview.options")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("picocli..", "org.cryptview.options")
                .check(CLASSES);
    }

    @Test
    void optionsOnlyDeclare() {
        noClasses()
                .that()
                .resideInAPackage("org.cryptview.options")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(packages("files", "source", "output", "route", "formats", "system", "terminal"))
                .orShould()
                .dependOnClassesThat()
                .belongToAnyOf(Files.class)
                .check(CLASSES);
    }
}
