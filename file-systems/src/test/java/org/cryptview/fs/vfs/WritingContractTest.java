package org.cryptview.fs.vfs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.commons.io.function.IOConsumer;
import org.apache.commons.io.function.IORunnable;
import org.cryptview.fs.FileSystemState;
import org.cryptview.fs.FileSystemTypes;
import org.cryptview.fs.WritableType;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.tree.Rename;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What holds for every driver that writes. After each test, its own checker must find the file system clean. */
class WritingContractTest extends ContractTest {
    private static final NewFile FILE = NewFile.of(0x81a4, 0, 0);
    private static final NewFile DIRECTORY = NewFile.of(0x41ed, 0, 0);

    @ParameterizedTest
    @MethodSource("writable")
    void onlyValidNamesAreMadeMovedAndRemoved(Sample sample) throws IOException {
        write(sample, files -> {
            FileId a = find(files, "a");
            for (String text : List.of("", ".", "..", "x/y", "x\0y")) {
                FileName invalid = name(text);
                assertRefused(Refusal.EINVAL, () -> files.create(a, invalid, FILE));
                assertRefused(Refusal.EINVAL, () -> files.link(find(files, "numbers"), a, invalid));
                assertRefused(Refusal.EINVAL, () -> files.removeDirectory(a, invalid));
                assertRefused(Refusal.EINVAL, () -> move(files, a, "b", a, text));
                assertRefused(Refusal.EINVAL, () -> move(files, a, text, a, "c"));
            }
            String tooLong = "x".repeat(256);
            assertRefused(Refusal.ENAMETOOLONG, () -> files.create(a, name(tooLong), FILE));
            assertRefused(Refusal.ENAMETOOLONG, () -> move(files, a, "b", a, tooLong));
            assertRefused(Refusal.EEXIST, () -> files.create(a, name("b"), FILE));
            assertRefused(Refusal.EISDIR, () -> files.unlink(a, name("b")));
            assertRefused(Refusal.ENOTEMPTY, () -> files.removeDirectory(a, name("b")));
            assertRefused(Refusal.EPERM, () -> files.link(a, files.root(), name("twin")));
            assertRefused(Refusal.ENOENT, () -> files.create(a, name("link"), linkTo("")));
            assertRefused(Refusal.EINVAL, () -> files.create(a, name("link"), linkTo("x\0")));
            assertRefused(Refusal.EINVAL, () -> files.create(a, name("link"), NewFile.of(0xa1ff, 0, 0)));
        });
    }

    @ParameterizedTest
    @MethodSource("writable")
    void noDirectoryMovesIntoItself(Sample sample) throws IOException {
        write(sample, files -> {
            FileId root = files.root();
            FileId b = find(files, "a/b");
            assertRefused(Refusal.EINVAL, () -> move(files, root, "a", find(files, "a"), "inside"));
            assertRefused(Refusal.EINVAL, () -> move(files, root, "a", b, "inside"));
            assertRefused(
                    Refusal.EINVAL,
                    () -> files.rename(new Rename(b, name("deep"), root, name("a"), Rename.Mode.EXCHANGE)));
            move(files, root, "many", b, "many");
            assertThat(find(files, "a/b/many/..")).isEqualTo(b);
        });
    }

    /** Either move alone is allowed. Both together would cut the two off from the root. */
    @ParameterizedTest
    @MethodSource("writable")
    void twoThreadsCannotMoveTwoDirectoriesIntoEachOther(Sample sample) throws IOException {
        write(sample, files -> {
            FileId x = files.create(files.root(), name("x"), DIRECTORY).id();
            FileId y = files.create(files.root(), name("y"), DIRECTORY).id();
            sideBySide(() -> moveInAndOut(files, "x", y), () -> moveInAndOut(files, "y", x));
            assertThat(List.of(find(files, "x"), find(files, "y"))).containsExactly(x, y);
        });
    }

    @ParameterizedTest
    @MethodSource("writable")
    void anOpenFileOutlivesItsName(Sample sample) throws IOException {
        write(sample, files -> {
            FileId unlinked = make(files, "unlinked", "old");
            FileId replaced = make(files, "replaced", "older");
            files.unlink(files.root(), name("unlinked"));
            move(files, files.root(), "numbers", files.root(), "replaced");
            files.write(unlinked, 3, UTF_8.encode(" and new"));
            assertThat(textOf(files, unlinked)).isEqualTo("old and new");
            assertThat(textOf(files, replaced)).isEqualTo("older");
            assertThat(files.status(unlinked).links()).isZero();
            assertRefused(Refusal.ENOENT, () -> files.link(unlinked, files.root(), name("again")));
            long free = files.usage().freeBlocks();

            files.forget(unlinked, 1);
            files.forget(replaced, 1);
            assertThat(files.usage().freeBlocks()).isEqualTo(free + 2);
        });
    }

    @ParameterizedTest
    @MethodSource("writable")
    void closingDeletesWhatIsStillOpenWithoutAName(Sample sample) throws IOException {
        write(sample, files -> {
            FileId open = find(files, "numbers");
            files.unlink(files.root(), name("numbers"));
            assertThat(textOf(files, open)).endsWith("9000\n");
        });
    }

    @ParameterizedTest
    @MethodSource("writable")
    void aRemovedDirectoryIsEmptyAndTakesNoNames(Sample sample) throws IOException {
        write(sample, files -> {
            FileId outer = files.create(files.root(), name("outer"), DIRECTORY).id();
            FileId inner = files.create(outer, name("inner"), DIRECTORY).id();
            files.removeDirectory(outer, name("inner"));
            files.removeDirectory(files.root(), name("outer"));
            files.forget(outer, 1);
            assertThat(entriesOf(files, inner)).isEmpty();
            assertThat(files.lookUp(inner, FileName.DOT_DOT)).isEmpty();
            assertRefused(Refusal.ENOENT, () -> files.create(inner, name("new"), FILE));
            assertRefused(Refusal.ENOENT, () -> move(files, files.root(), "a", inner, "a"));
        });
    }

    @ParameterizedTest
    @MethodSource("writable")
    void theIdOfADeletedFileNeverLeadsToItsSuccessor(Sample sample) throws IOException {
        write(sample, files -> {
            FileId old = make(files, "old", "old");
            files.unlink(files.root(), name("old"));
            files.forget(old, 1);
            FileId successor = make(files, "new", "new");
            assertRefused(Refusal.ESTALE, () -> files.write(old, 0, UTF_8.encode("spoilt")));
            files.forget(old, 1);
            assertThat(textOf(files, successor)).isEqualTo("new");
        });
    }

    @ParameterizedTest
    @MethodSource("writable")
    void anEntryThatIsDeletedAfterItWasListedIsNoDamage(Sample sample) throws IOException {
        write(sample, files -> {
            FileId b = find(files, "a/b");
            Listing listing = files.list(b, files.list(b, 0).entries().get(1).position());
            DirectoryEntry deep = listing.entries().get(0);
            files.unlink(b, deep.name());
            assertThat(files.lookUp(listing, deep)).isEmpty();
            make(files, "has its number", "");
            assertThat(files.lookUp(listing, deep)).isEmpty();
            FileId sameName = files.create(b, deep.name(), FILE).id();
            assertThat(files.lookUp(listing, deep).map(FileStatus::id)).contains(sameName);
        });
    }

    /** Each file holds its own name, so one that is found under another's shows. */
    @ParameterizedTest
    @MethodSource("writable")
    void aReaderBesideAThreadThatDeletesFindsTheRightFileOrNone(Sample sample) throws IOException {
        write(sample, files -> {
            FileId busy = files.create(files.root(), name("busy"), DIRECTORY).id();
            AtomicBoolean done = new AtomicBoolean();
            sideBySide(
                    () -> {
                        try {
                            for (int i = 0; i < 1500; i++) {
                                FileId file =
                                        files.create(busy, name("n" + i), FILE).id();
                                files.write(file, 0, UTF_8.encode("n" + i));
                                files.forget(file, 1);
                                files.unlink(busy, name("n" + i));
                            }
                        } finally {
                            done.set(true);
                        }
                    },
                    () -> {
                        while (!done.get()) {
                            readListed(files, files.list(busy, 0));
                        }
                    });
        });
    }

    private static void readListed(Vfs files, Listing listing) throws IOException {
        for (DirectoryEntry entry : listing.entries()) {
            Optional<FileStatus> found = entry.name().isDotOrDotDot() ? Optional.empty() : files.lookUp(listing, entry);
            if (found.isPresent()) {
                assertThat(textOf(files, found.get().id()))
                        .isIn("", entry.name().toString());
                files.forget(found.get().id(), 1);
            }
        }
    }

    private static void moveInAndOut(Vfs files, String moved, FileId other) throws IOException {
        for (int round = 0; round < 300; round++) {
            try {
                move(files, files.root(), moved, other, moved);
            } catch (RefusedException belowItself) {
                assertThat(belowItself.reason()).isEqualTo(Refusal.EINVAL);
                continue;
            }
            assertThat(files.lookUp(other, FileName.DOT_DOT).map(FileStatus::id))
                    .contains(files.root());
            move(files, other, moved, files.root(), moved);
        }
    }

    private static void sideBySide(IORunnable one, IORunnable other) throws IOException {
        CompletableFuture<Void> beside = CompletableFuture.runAsync(one.asRunnable(), task -> new Thread(task).start());
        try {
            other.run();
        } finally {
            beside.join();
        }
    }

    private static FileId make(Vfs files, String name, String text) throws IOException {
        FileId file = files.create(files.root(), name(name), FILE).id();
        files.write(file, 0, UTF_8.encode(text));
        return file;
    }

    private static NewFile linkTo(String target) {
        return new NewFile(0xa1ff, 0, 0, 0, 0, Optional.of(FilePath.of(target)));
    }

    private static void move(Vfs files, FileId from, String name, FileId to, String newName) throws IOException {
        files.rename(new Rename(from, name(name), to, name(newName), Rename.Mode.REPLACE));
    }

    private void write(Sample sample, IOConsumer<Vfs> work) throws IOException {
        byte[] image = sample.make(folder);
        Storage volume = new MemoryStorage(image);
        WritableType type = (WritableType) FileSystemTypes.in(volume).orElseThrow();
        try (Vfs files = new Vfs(type.openToWrite(volume, OpenOptions.AS_ROOT, warning -> {}))) {
            work.accept(files);
            assertThat(files.failure()).isEmpty();
        }
        FileSystemState state = type.state(volume);
        assertThat(state).isEqualTo(FileSystemState.ofSize(state.size(), 1));
        sample.assertClean(image, folder);
    }
}
