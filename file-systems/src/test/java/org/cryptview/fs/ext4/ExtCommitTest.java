package org.cryptview.fs.ext4;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.cryptview.fs.Shell;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.storage.ForwardingStorage;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A commit of a little data takes one sync. e2fsck replays what a power cut leaves of it. */
class ExtCommitTest {
    private static final NewFile FILE = NewFile.of(0x81a4, 0, 0);

    @TempDir
    Path folder;

    private ExtImage image;
    private Vfs files;
    private FileId file;

    /** The disk as of each sync that the test's own thread has asked for. */
    private final List<byte[]> synced = new ArrayList<>();

    @BeforeEach
    void open() throws IOException {
        image = new ExtImage(folder, "", ":");
        Thread caller = Thread.currentThread();
        files = ExtImage.openToWrite(new ForwardingStorage(image.storage()) {
            @Override
            public void sync() {
                if (Thread.currentThread() == caller) {
                    synced.add(image.bytes().clone());
                }
            }
        });
        file = files.create(files.root(), FileName.of("f"), FILE).id();
    }

    @AfterEach
    void closeLeavesTheJournalAsLinuxWould() throws IOException {
        files.close();
        assertThat(image.sh("dumpe2fs -h image 2>&1 | grep 'Journal features'"))
                .endsWith("journal_64bit journal_checksum_v3");
        image.assertClean();
    }

    @Test
    void anAppendNeedsOneSyncAndOutlivesTheLossOfItsOwnWrite() throws IOException {
        files.sync();
        synced.clear();
        write("a", 1000);
        files.sync();
        assertThat(synced).hasSizeLessThanOrEqualTo(1);
        byte[] cut = image.bytes().clone();

        files.close();
        int inFile = image.offsetOf("f", 0);

        Arrays.fill(cut, inFile, inFile + 1000, (byte) '?');
        assertThat(contentAfterReplay(cut)).isEqualTo("a".repeat(1000));
    }

    /** The log takes a copy of the smaller one, and is emptied for the larger. */
    @ParameterizedTest
    @ValueSource(ints = {3000, 90_000})
    void aReplayDoesNotUndoASyncedOverwrite(int length) throws IOException {
        write("o", length);
        files.sync();
        write("a", 3000);
        files.sync();
        write("b", length);
        files.datasync();
        assertThat(contentAfterReplay(synced.get(synced.size() - 1))).isEqualTo("b".repeat(length));
    }

    @ParameterizedTest
    @ValueSource(ints = {3000, 90_000})
    void norDoesItWriteARemovedFolderOverAFile(int length) throws IOException {
        FileId gone = files.create(files.root(), FileName.of("d"), NewFile.of(0x41ed, 0, 0))
                .id();
        files.sync();
        files.removeDirectory(files.root(), FileName.of("d"));
        files.forget(gone, 1);
        files.usage();
        files.sync();
        write("a", length);
        files.sync();
        assertThat(contentAfterReplay(image.bytes().clone())).isEqualTo("a".repeat(length));
        files.close();
        assertThat(contentAfterReplay(image.bytes())).isEqualTo("a".repeat(length));
    }

    private void write(String letter, int length) throws IOException {
        files.write(file, 0, ISO_8859_1.encode(letter.repeat(length)));
    }

    private String contentAfterReplay(byte[] disk) throws IOException {
        Files.write(folder.resolve("cut"), disk);
        return Shell.run(
                        folder,
                        "e2fsck -pE journal_only cut >&2; e2fsck -fn cut >&2; debugfs -R 'cat f' cut 2>/dev/null")
                .strip();
    }
}
