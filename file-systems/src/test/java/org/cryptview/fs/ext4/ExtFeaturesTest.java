package org.cryptview.fs.ext4;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.cryptview.fs.ext4.ExtImage.BLOCK;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import org.apache.commons.io.function.IOConsumer;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.cryptview.fs.tree.Expectation;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.tree.Rename;
import org.cryptview.fs.tree.StatusChange;
import org.cryptview.fs.vfs.Vfs;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What other systems' ext4 has, and a vault does not. e2fsck must find nothing after each test. */
class ExtFeaturesTest {
    private static final NewFile FILE = NewFile.of(0x81a4, 0, 0);
    private static final NewFile DIRECTORY = NewFile.of(0x41ed, 0, 0);

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"verity, 0x180000, EOPNOTSUPP", "encrypt, 0x80800, ENOKEY"})
    void aSealedOrEncryptedFileCanOnlyBeRenamedAndDeleted(String feature, String flags, Refusal reason)
            throws IOException {
        ExtImage image = new ExtImage(folder, "-O " + feature, "seq 900 >f");
        image.debugfs("sif f flags " + flags);
        write(image, files -> {
            FileId file = inodeOf(files, "f");
            assertRefused(reason, () -> files.write(file, 0, ByteBuffer.allocate(1)));
            assertRefused(reason, () -> files.write(file, 9000, ByteBuffer.allocate(1)));
            assertRefused(reason, () -> files.change(file, StatusChange.ofSize(0)));
            assertRefused(reason, () -> files.allocate(file, 0, 9000, true));
            assertRefused(reason, () -> files.punchHole(file, 0, 9000));
            files.rename(
                    new Rename(files.root(), FileName.of("f"), files.root(), FileName.of("g"), Rename.Mode.REPLACE));
            files.unlink(files.root(), FileName.of("g"));
            files.write(files.create(files.root(), FileName.of("beside"), FILE).id(), 0, ByteBuffer.allocate(1));
        });
    }

    @Test
    void aFolderThatIgnoresCaseKeepsItsNamesAndItsFilesCanBeWritten() throws IOException {
        ExtImage image = new ExtImage(folder, "-O casefold", "mkdir d; seq -f d/Name%050g 100 | xargs touch; : >f");
        image.debugfs("sif d flags 0x40080000");
        image.sh("e2fsck -fyD image || true");
        write(image, files -> {
            FileId directory = inodeOf(files, "d");
            String name = "Name%050d".formatted(7);
            assertThat(ExtMishapsTest.namesIn(files, directory)).hasSize(102).doesNotHaveDuplicates();
            assertRefused(Refusal.EOPNOTSUPP, () -> files.create(directory, FileName.of("new"), FILE));
            assertRefused(Refusal.EOPNOTSUPP, () -> files.unlink(directory, FileName.of(name)));
            assertRefused(
                    Refusal.EOPNOTSUPP,
                    () -> files.rename(new Rename(
                            files.root(), FileName.of("f"), directory, FileName.of("f"), Rename.Mode.REPLACE)));
            files.write(files.lookUp(directory, FileName.of(name)).orElseThrow().id(), 0, ByteBuffer.allocate(1));
            FileId other =
                    files.create(files.root(), FileName.of("other"), DIRECTORY).id();
            files.rename(new Rename(files.root(), FileName.of("d"), other, FileName.of("d"), Rename.Mode.REPLACE));
        });
    }

    @Test
    void aProjectIsHandedOnAndKeepsOtherProjectsFilesOut() throws IOException {
        ExtImage image = new ExtImage(folder, "-I 256 -O project", "mkdir d; : >f");
        image.debugfs("sif d flags 0x20080000; sif d projid 42");
        write(image, files -> {
            FileId directory = inodeOf(files, "d");
            FileId inner =
                    files.create(directory, FileName.of("inner"), DIRECTORY).id();
            files.create(inner, FileName.of("deep"), FILE);
            files.rename(new Rename(inner, FileName.of("deep"), directory, FileName.of("moved"), Rename.Mode.REPLACE));
            assertRefused(Refusal.EXDEV, () -> files.link(inodeOf(files, "f"), directory, FileName.of("f")));
            assertRefused(
                    Refusal.EXDEV,
                    () -> files.rename(
                            new Rename(files.root(), FileName.of("f"), inner, FileName.of("f"), Rename.Mode.REPLACE)));
            assertRefused(
                    Refusal.EXDEV,
                    () -> files.rename(new Rename(
                            directory, FileName.of("moved"), files.root(), FileName.of("f"), Rename.Mode.EXCHANGE)));
        });
        assertThat(image.sh("debugfs -R 'stat d/moved' image")).containsPattern("Project: +42");
    }

    /** The journal has 1024 blocks, and then 512 for fast commits. Each fsync takes a few of them. */
    @Test
    void theEndOfTheJournalIsLeftToFastCommits() throws IOException {
        ExtImage image = new ExtImage(folder, "-O fast_commit -J size=1,fast_commit_size=512", ":");
        int first = image.offsetOf("<8>", 1024);
        int end = image.offsetOf("<8>", 1535) + BLOCK;
        assertThat(end - first).isEqualTo(512 * BLOCK);
        write(image, files -> {
            for (int round = 0; round < 500; round++) {
                files.touch(files.root());
                files.sync();
            }
        });
        assertThat(image.bytes()[image.offsetOf("<8>", 1000)] | image.bytes()[image.offsetOf("<8>", 1001)])
                .isNotZero();
        assertThat(Arrays.copyOfRange(image.bytes(), first, end)).containsOnly(0);
    }

    @Test
    void aSuperblockThatNamesNoKindOfHashGetsOneBeforeANameIsIndexed() throws IOException {
        ExtImage image = new ExtImage(folder, "", ":");
        image.debugfs("ssv flags 0");
        write(image, files -> {
            for (int i = 0; i < 60; i++) {
                files.create(files.root(), FileName.of("\u00e9".repeat(20) + i), FILE);
            }
        });
        assertThat(image.sh("dumpe2fs -h image")).contains(" signed_directory_hash");
    }

    /** To this library, a hash that is neither kind is what Linux's is to version 1.46.5. */
    @Test
    void theHashOfAnAttributeThatIsNotAsciiIsNotHeldAgainstIt() throws IOException {
        ExtImage image = new ExtImage(folder, "-O ^metadata_csum", ": >f");
        String name = "user.caf\u00c3\u00a9";
        byte[] value = "v".repeat(300).getBytes(ISO_8859_1);
        write(image, files -> files.setAttribute(inodeOf(files, "f"), name, value, Expectation.NONE));
        int entry = new String(image.bytes(), ISO_8859_1).lastIndexOf("caf\u00c3\u00a9");
        int block = Integer.parseInt(image.sh("debugfs -R 'stat f' image | sed -n 's/.*File ACL: //p'"));
        image.bytes()[block * BLOCK + entry % BLOCK - 1] ^= 1;
        write(image, files -> {
            assertThat(files.attribute(inodeOf(files, "f"), name)).contains(value);
            files.setAttribute(inodeOf(files, "f"), "user.other", value, Expectation.NONE);
            assertThat(files.attributeNames(inodeOf(files, "f"))).containsExactlyInAnyOrder(name, "user.other");
        });
    }

    private static void write(ExtImage image, IOConsumer<Vfs> work) throws IOException {
        try (Vfs files = ExtImage.openToWrite(image.storage())) {
            work.accept(files);
            assertThat(files.failure()).isEmpty();
        }
        image.assertClean();
    }

    private static FileId inodeOf(Vfs files, String name) throws IOException {
        return files.lookUp(files.root(), FileName.of(name)).orElseThrow().id();
    }

    private static void assertRefused(Refusal reason, ThrowingCallable operation) {
        assertThatThrownBy(operation)
                .isInstanceOfSatisfying(
                        RefusedException.class,
                        refusal -> assertThat(refusal.reason()).isEqualTo(reason));
    }
}
