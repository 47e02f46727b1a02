package org.cryptview;

import static com.tngtech.archunit.base.DescribedPredicate.alwaysTrue;
import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaCall.Predicates.target;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.assignableTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.type;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.core.domain.properties.HasOwner.Predicates.With.owner;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cryptview.cli.terminal.PromptingTerminal;
import org.cryptview.cli.terminal.StillWaitingNotice;
import org.cryptview.encryption.Formats;
import org.cryptview.encryption.signature.SignatureFormat;
import org.cryptview.fs.FileSystemTypes;
import org.cryptview.fs.tree.FileTree;
import org.cryptview.fstools.KnownFileSystems;
import org.cryptview.os.Platform;
import org.cryptview.source.Sources;
import org.cryptview.user.StandardStreams;
import org.junit.jupiter.api.Test;

/** Dependencies point one way. */
class ArchitectureTest {
    private static final String[] ENGINE = packages("crypto");
    private static final String[] FORMATS = packages(
            "error",
            "storage",
            "volume",
            "container",
            "formats",
            "disk",
            "backup",
            "route",
            "lvm",
            "integrity",
            "reencryption",
            "sparse");

    private static final String[] FILE_SYSTEMS = packages("fs", "ffi", "files");

    /** The program's folders. Each uses only those after it. */
    private static final List<String> FOLDERS =
            List.of("cli", "task", "mount", "encryption", "source", "fstools", "os", "user");

    private static final String[] PROGRAM = packages(FOLDERS.toArray(String[]::new));
    private static final Path SOURCES =
            Path.of(System.getProperty("basedir", "fuse-mount"), "src/main/java/org/cryptview");
    private static final Path LIBRARY_SOURCES = SOURCES.resolve(
                    "../../../../../../file-systems/src/main/java/org/cryptview")
            .normalize();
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
                .layer("file systems")
                .definedBy(FILE_SYSTEMS)
                .layer("program")
                .definedBy(PROGRAM)
                .whereLayer("engine")
                .mayNotAccessAnyLayer()
                .whereLayer("formats")
                .mayOnlyAccessLayers("engine")
                .whereLayer("file systems")
                .mayOnlyAccessLayers("formats", "engine")
                .check(CLASSES);
    }

    @Test
    void eachFolderOfTheProgramUsesOnlyThoseBelowIt() {
        for (int below = 1; below < FOLDERS.size(); below++) {
            noClasses()
                    .that()
                    .resideInAnyPackage(packages(FOLDERS.get(below)))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(packages(FOLDERS.subList(0, below).toArray(String[]::new)))
                    .check(CLASSES);
        }
        assertThat(SOURCES.toFile().list((folder, name) -> !name.endsWith(".java")))
                .containsExactlyInAnyOrderElementsOf(FOLDERS);
    }

    /** But for the lists, each of which names the kinds in the packages below it. */
    @Test
    void packagesHaveNoCycles() {
        slices().matching("org.cryptview.(**)")
                .should()
                .beFreeOfCycles()
                .ignoreDependency(
                        belongToAnyOf(
                                FileSystemTypes.class,
                                KnownFileSystems.class,
                                Formats.class,
                                Sources.class,
                                Platform.class),
                        alwaysTrue())
                .check(CLASSES);
    }

    @Test
    void onlyThePlatformNamesAnOperatingSystem() {
        noClasses()
                .that(not(belongToAnyOf(Platform.class)))
                .and()
                .resideOutsideOfPackages(packages("os.linux", "os.macos"))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(packages("os.linux", "os.macos"))
                .check(CLASSES);
    }

    /** Neither in code, nor in a message or a comment. The text of the help is a part of the manual, and may. */
    @Test
    void noFormatIsNamedOutsideItsPackageItsOptionsAndTheList() throws IOException {
        Pattern own = Pattern.compile(
                "encryption/[a-z]+/.*|encryption/Formats.java|cli/option/(FormatSpecific|VeraCrypt|NewLuks|LuksToken|PlainVolume)Options.java");
        // These name the other programs that have a cipher, give a command for qemu-img, and type commands as a user
        // would.
        Pattern exempt = Pattern.compile(
                "cli/CipherFacts.java|source/image/EncryptedQcow2Refusal.java|ClassArchiveRehearsal.java");
        Pattern name = Pattern.compile(
                "(?i)luks|bitl(oc)?k|(vera|true|\\bt|isT)crypt|plain ?(volume(?!Options)|format)|type plain|isPlain");
        textsWithoutHelp(SOURCES).forEach((path, text) -> {
            if (!own.matcher(path).matches() && !exempt.matcher(path).matches()) {
                assertThat(name.matcher(text).results().map(MatchResult::group))
                        .as(path)
                        .isEmpty();
            }
        });
    }

    /**
     * Neither in code, nor in a message or a comment. The text of the help is a part of the manual, and may. Each file system has a
     * package in the library and one in the program, and there it names no other.
     */
    @Test
    void noFileSystemIsNamedOutsideItsPackagesAndTheLists() throws IOException {
        // The lists, and what names the file systems of macOS itself or a folder of Homebrew's.
        Pattern exempt = Pattern.compile(
                "fs/FileSystemTypes.java|fstools/KnownFileSystems.java|os/macos/(MacMounting|MacLockFileHost).java|os/process/Programs.java");
        Map<String, Pattern> names = Map.of(
                "ext4",
                        Pattern.compile(
                                "(?i:ext[234]|e2fs|resize2fs|fuse2fs|tune2fs|jbd2)|\\bEXT\\b|(?<![A-Z])Ext[A-Z]"),
                "fat",
                        Pattern.compile(
                                "(?i:\\b(v|fuse)?fat(12|16|32|resize)?\\b|\\bmtools|mcopy|dosfs)|(?<!Ex)Fat[A-Z]"),
                "exfat", Pattern.compile("(?i)exfat"),
                "ntfs", Pattern.compile("(?i)(?<![a-z])(mk)?ntfs"),
                "xfs", Pattern.compile("(?i)xfs"),
                "btrfs", Pattern.compile("(?i)btrfs"),
                "squashfs", Pattern.compile("(?i)squash"));
        assertThat(names).hasSameSizeAs(FileSystemTypes.ALL);
        for (Path sources : List.of(SOURCES, LIBRARY_SOURCES)) {
            textsWithoutHelp(sources)
                    .forEach((path, text) -> names.forEach((own, name) -> {
                        // FAT and exFAT share a driver, and exFAT has a FAT too.
                        String packages = own.equals("fat")
                                ? "(fat|exfat|fatcore)"
                                : own.equals("exfat") ? "(exfat|fatcore)" : own;
                        if (!path.matches("(fs|fstools)/" + packages + "/.*")
                                && !exempt.matcher(path).matches()) {
                            assertThat(name.matcher(text).results().map(MatchResult::group))
                                    .as(path)
                                    .isEmpty();
                        }
                    }));
        }
    }

    /** All others reach one through the Vfs, which makes the checks that a driver counts on. */
    @Test
    void onlyTheVfsCallsADriver() {
        noClasses()
                .that()
                .resideOutsideOfPackages("org.cryptview.fs.*..")
                .should()
                .callMethodWhere(target(owner(assignableTo(FileTree.class))))
                .check(CLASSES);
    }

    @Test
    void noTwoClassesShareAName() {
        assertThat(CLASSES.stream()
                        .filter(JavaClass::isTopLevelClass)
                        .map(JavaClass::getSimpleName)
                        .filter(name -> !name.equals("package-info")))
                .doesNotHaveDuplicates();
    }

    /** By their paths within a folder. */
    private static Map<String, String> textsWithoutHelp(Path sources) throws IOException {
        Pattern help =
                Pattern.compile("@(Command|Option|Parameters|HelpHeading)\\((\"([^\"\\\\]|\\\\.)*+\"|[^\")])*+\\)");
        Map<String, String> texts = new TreeMap<>();
        try (Stream<Path> files = Files.walk(sources)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                texts.put(
                        sources.relativize(file).toString(),
                        help.matcher(Files.readString(file)).replaceAll(""));
            }
        }
        return texts;
    }

    @Test
    void noFormatUsesAnother() {
        slices().matching("org.cryptview.encryption.(*)")
                .should()
                .notDependOnEachOther()
                .ignoreDependency(alwaysTrue(), belongToAnyOf(SignatureFormat.class))
                .check(CLASSES);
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
                .resideOutsideOfPackages("org.cryptview", "org.cryptview.cli", "org.cryptview.cli.terminal")
                .and(not(belongToAnyOf(StandardStreams.class)))
                .should()
                .accessField(System.class, "out")
                .orShould()
                .accessField(System.class, "err")
                .orShould()
                .callMethodWhere(target(owner(type(StandardStreams.class)))
                        .and(target(nameMatching("say|warn|report|result|json"))))
                .orShould()
                .dependOnClassesThat()
                .belongToAnyOf(PromptingTerminal.class, StillWaitingNotice.class)
                .check(CLASSES);
    }

    @Test
    void onlyCommandsAndOptionsKnowTheCommandLine() {
        noClasses()
                .that()
                .resideOutsideOfPackages("org.cryptview.cli", "org.cryptview.cli.option")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("picocli..", "org.cryptview.cli.option")
                .check(CLASSES);
    }

    @Test
    void optionsOnlyDeclare() {
        noClasses()
                .that()
                .resideInAPackage("org.cryptview.cli.option")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(packages("source", "route", "formats", "os.posix", "os.process", "cli.terminal"))
                .orShould()
                .dependOnClassesThat()
                .belongToAnyOf(Files.class)
                .check(CLASSES);
    }
}
