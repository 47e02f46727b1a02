package org.cryptview.fs.vfs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.cryptview.fs.FileSystemType;
import org.cryptview.fs.FileSystemTypes;
import org.cryptview.fs.ReadableType;
import org.cryptview.fs.WritableType;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.Expectation;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.Rename;
import org.cryptview.fs.tree.StatusChange;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What holds for every driver, opened to be read. */
class ReadingContractTest extends ContractTest {
    @Test
    @EnabledOnOs(OS.LINUX)
    void everyDriverHasASample() throws IOException {
        Map<String, Boolean> sampled = new HashMap<>();
        for (Sample sample : Sample.values()) {
            byte[] image = sample.make(Files.createDirectory(folder.resolve(sample.name())));
            sampled.put(
                    FileSystemTypes.in(new MemoryStorage(image)).orElseThrow().name(), sample.isWritable());
        }
        assertThat(sampled)
                .isEqualTo(FileSystemTypes.ALL.stream()
                        .filter(ReadableType.class::isInstance)
                        .collect(Collectors.toMap(FileSystemType::name, WritableType.class::isInstance)));
    }

    @ParameterizedTest
    @MethodSource("all")
    void itShowsWhatTheToolsWrote(Sample sample) throws IOException {
        try (Vfs files = open(sample)) {
            FileId numbers = find(files, "numbers");
            String expected = Files.readString(folder.resolve("tree/numbers"));
            assertThat(textOf(files, numbers)).isEqualTo(expected);
            assertThat(files.status(numbers).size()).isEqualTo(expected.length());
            assertThat(files.nextData(numbers, 7)).isEqualTo(7);
            assertThat(files.nextHole(numbers, 7)).isEqualTo(expected.length());
            assertThat(files.attribute(numbers, "user.none")).isEmpty();
            assertThat(textOf(files, find(files, "bl\u00e5"))).isEqualTo("text\n");
            assertThat(files.usage().freeBlocks())
                    .isPositive()
                    .isLessThan(files.usage().blocks());

            ByteBuffer end = ByteBuffer.allocate(100).position(10);
            files.read(numbers, expected.length() - 5, end);
            files.read(numbers, expected.length() + 5, end);
            assertThat(UTF_8.decode(end.flip().position(10)).toString()).isEqualTo("9000\n");
        }
    }

    @ParameterizedTest
    @MethodSource("all")
    void aListingHasEachNameOnceAndGoesOnFromAnyPosition(Sample sample) throws IOException {
        try (Vfs files = open(sample)) {
            FileId many = find(files, "many");
            List<DirectoryEntry> entries = entriesOf(files, many);
            assertThat(entries)
                    .extracting(entry -> entry.name().toString())
                    .hasSize(302)
                    .doesNotHaveDuplicates()
                    .contains(".", "..", "a long name 300");
            for (int i = 1; i < entries.size(); i++) {
                Listing rest = files.list(many, entries.get(i - 1).position());
                assertThat(rest.entries().get(0)).isEqualTo(entries.get(i));
                FileStatus listed = files.lookUp(rest, entries.get(i)).orElseThrow();
                assertThat(files.lookUp(many, entries.get(i).name())).contains(listed);
                assertThat(listed.id().number()).isEqualTo(entries.get(i).number());
            }
        }
    }

    @ParameterizedTest
    @MethodSource("all")
    void onlyValidNamesAreLookedUp(Sample sample) throws IOException {
        try (Vfs files = open(sample)) {
            for (String invalid : List.of("", "a/b", "/", "numbers\0")) {
                assertRefused(Refusal.EINVAL, () -> files.lookUp(files.root(), name(invalid)));
            }
            assertThat(files.lookUp(files.root(), name("x".repeat(255)))).isEmpty();
            assertRefused(Refusal.ENAMETOOLONG, () -> files.lookUp(files.root(), name("x".repeat(256))));
            assertThat(files.lookUp(files.root(), name("NUMBERS")).isPresent()).isEqualTo(files.ignoresCase());
            assertThat(files.storedName(files.root(), name("NUMBERS")))
                    .isEqualTo(name(files.ignoresCase() ? "numbers" : "NUMBERS"));
        }
    }

    @ParameterizedTest
    @MethodSource("all")
    void pathsStayWithinTheFileSystem(Sample sample) throws IOException {
        try (Vfs files = open(sample)) {
            FileId deep = find(files, "a/b/deep");
            for (String path : List.of("/a//b/./deep", "../../a/b/deep", "a/b/../../many/../a/b/deep")) {
                assertThat(find(files, path)).as(path).isEqualTo(deep);
            }
            assertThat(find(files, "a/b/../../..")).isEqualTo(files.root());
            assertThat(files.resolve(find(files, "a/"), FilePath.of("b/deep"), false)
                            .id())
                    .isEqualTo(deep);
            assertThat(files.resolve(find(files, "many"), FilePath.of("/a/b/deep"), false)
                            .id())
                    .isEqualTo(deep);
            assertRefused(Refusal.ENOENT, () -> find(files, ""));
            assertRefused(Refusal.ENOENT, () -> find(files, "a/none/../b"));
            assertRefused(Refusal.ENOTDIR, () -> find(files, "numbers/"));
            assertRefused(Refusal.ENOTDIR, () -> find(files, "numbers/.."));
            assertRefused(Refusal.ENAMETOOLONG, () -> find(files, "./".repeat(2048)));
        }
    }

    @ParameterizedTest
    @MethodSource("withSymbolicLinks")
    void symbolicLinksAreFollowedAsInAChroot(Sample sample) throws IOException {
        try (Vfs files = open(sample)) {
            FileId deep = find(files, "a/b/deep");
            assertThat(List.of(find(files, "relative/deep"), find(files, "a/absolute")))
                    .containsOnly(deep);
            assertThat(find(files, "relative/..")).isEqualTo(find(files, "a"));
            assertThat(find(files, "a/outward")).isEqualTo(find(files, "numbers"));
            assertRefused(Refusal.ELOOP, () -> find(files, "loop"));
            assertRefused(Refusal.ENOENT, () -> find(files, "dangling"));

            FileId link = files.resolve(files.root(), FilePath.of("relative/../../dangling"), false)
                    .id();
            assertThat(files.readLink(link)).hasToString("nowhere");
            assertRefused(Refusal.EINVAL, () -> textOf(files, link));
            assertThat(files.resolve(files.root(), FilePath.of("relative/"), false)
                            .type())
                    .isEqualTo(FileType.DIRECTORY);
        }
    }

    @ParameterizedTest
    @MethodSource("all")
    void eachOperationTakesOnlyItsTypeOfFile(Sample sample) throws IOException {
        try (Vfs files = open(sample)) {
            FileId file = find(files, "numbers");
            assertRefused(Refusal.ENOTDIR, () -> files.list(file, 0));
            assertRefused(Refusal.ENOTDIR, () -> files.lookUp(file, name("x")));
            assertRefused(Refusal.EISDIR, () -> textOf(files, find(files, "a")));
            assertRefused(Refusal.EINVAL, () -> files.readLink(file));
            assertRefused(Refusal.EINVAL, () -> files.read(file, -1, ByteBuffer.allocate(1)));
        }
    }

    @ParameterizedTest
    @MethodSource("all")
    void anIdIsStaleOnceItsLastReferenceIsGone(Sample sample) throws IOException {
        try (Vfs files = open(sample)) {
            FileId file = find(files, "a/b/deep");
            assertThat(find(files, "a/b/deep")).isEqualTo(file);
            files.forget(file, 1);
            assertThat(files.idOf(file.number())).isEqualTo(file);
            assertRefused(Refusal.ESTALE, () -> files.status(new FileId(file.number(), file.generation() + 1)));
            files.forget(file, 1);
            assertRefused(Refusal.ESTALE, () -> files.status(file));
            assertRefused(Refusal.ESTALE, () -> files.idOf(file.number()));
            assertRefused(Refusal.ESTALE, () -> files.status(new FileId(-7, 0)));

            // No path, whether it fails or not, keeps a reference to a directory on its way.
            assertRefused(Refusal.ENOENT, () -> find(files, "a/b/none"));
            FileId onTheWay = find(files, "a/b");
            files.forget(onTheWay, 1);
            assertRefused(Refusal.ESTALE, () -> files.list(onTheWay, 0));
            files.forget(files.root(), 99);
            assertThat(files.status(files.root()).type()).isEqualTo(FileType.DIRECTORY);
        }
    }

    @ParameterizedTest
    @MethodSource("all")
    void aReaderRefusesEveryChange(Sample sample) throws IOException {
        byte[] image = sample.make(folder);
        try (Vfs files = open(image)) {
            FileId root = files.root();
            FileId file = find(files, "numbers");
            Stream.<ThrowingCallable>of(
                            () -> files.create(root, name("new"), NewFile.of(0x81a4, 0, 0)),
                            () -> files.createUnnamed(root, NewFile.of(0x81a4, 0, 0)),
                            () -> files.link(file, root, name("new")),
                            () -> files.unlink(root, name("numbers")),
                            () -> files.removeDirectory(root, name("a")),
                            () -> files.rename(
                                    new Rename(root, name("numbers"), root, name("new"), Rename.Mode.REPLACE)),
                            () -> files.write(file, 0, ByteBuffer.allocate(1)),
                            () -> files.change(file, StatusChange.ofSize(0)),
                            () -> files.touch(file),
                            () -> files.punchHole(file, 0, 1),
                            () -> files.setFlags(file, 0),
                            () -> files.setAttribute(file, "user.a", new byte[1], Expectation.NONE))
                    .forEach(change -> assertRefused(Refusal.EROFS, change));
            files.sync();
        }
        assertThat(Arrays.mismatch(image, Files.readAllBytes(folder.resolve("image"))))
                .isEqualTo(-1);
    }

    private Vfs open(Sample sample) throws IOException {
        return open(sample.make(folder));
    }

    private static Vfs open(byte[] image) throws IOException {
        Storage volume = new MemoryStorage(image);
        ReadableType type = (ReadableType) FileSystemTypes.in(volume).orElseThrow();
        return new Vfs(type.openToRead(volume, OpenOptions.AS_ROOT, warning -> {}));
    }
}
