package org.cryptview.fs.ext4;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.cryptview.fs.ext4.ExtImage.BLOCK;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.storage.ForwardingStorage;
import org.cryptview.storage.Storage;
import org.cryptview.storage.StorageFullException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Journals and orphans that debugfs has written, whole and with one field damaged each. */
class ExtRecoveryTest {
    private static final String ESCAPED = "\u00c0\u003b\u0039\u0098";
    private static final String NOTE = "n".repeat(300);

    /** Unlike Linux, debugfs takes revoke blocks into this kind of checksum. So such a journal gets none. */
    private static final String VERSION_1 = "-c";

    @TempDir
    Path folder;

    private final List<String> warnings = new ArrayList<>();
    private ExtImage image;

    /**
     * The file "f" has four blocks of "o". The log then has these blocks: 1 a descriptor, 2 to 4 "a" for the first three, 5 a
     * commit; 6 a descriptor, 7 "b" for the first, 8 a commit; 9 a revoke record for the second, 10 a commit; and at last
     * "c" for the fourth, without a commit.
     */
    private void makeJournal(String features, String journalOptions) throws IOException {
        image = new ExtImage(folder, "-O " + features, "head -c 4096 /dev/zero | tr '\\0' o >f");
        Files.writeString(folder.resolve("a"), "a".repeat(2 * BLOCK) + ESCAPED + "a".repeat(BLOCK - 4), ISO_8859_1);
        Files.writeString(folder.resolve("b"), "b".repeat(BLOCK));
        Files.writeString(folder.resolve("c"), "c".repeat(BLOCK));
        int first = image.offsetOf("f", 0) / BLOCK;
        String revoke = journalOptions.equals(VERSION_1) ? "" : "jw -r " + (first + 1) + "; ";
        image.debugfs("jo %s; jw -b %d-%d a; jw -b %2$d b; %sjw -b %d -c c; jc"
                .formatted(journalOptions, first, first + 2, revoke, first + 3));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ^metadata_csum,^64bit | ''
            ^metadata_csum,64bit  | ''
            ^metadata_csum,64bit  | -c
            metadata_csum,^64bit  | -c -v 2
            metadata_csum,64bit   | -c -v 2
            metadata_csum,^64bit  | -c -v 3
            metadata_csum,64bit   | -c -v 3
            """)
    void everyFormatOfTheLogIsReplayed(String features, String journalOptions) throws IOException {
        makeJournal(features, journalOptions);
        String second = journalOptions.equals(VERSION_1) ? "a" : "o";
        String expected =
                "b".repeat(BLOCK) + second.repeat(BLOCK) + ESCAPED + "a".repeat(BLOCK - 4) + "o".repeat(BLOCK);
        byte[] before = image.bytes().clone();
        assertThat(contentOfFile(ExtRecovery.inMemory(image.storage(), warnings::add)))
                .isEqualTo(expected);
        assertThat(warnings).singleElement().asString().contains("replayed in memory");
        assertThat(image.bytes()).isEqualTo(before);

        ExtRecovery.recover(image.storage());
        assertThat(contentOfFile(image.storage())).isEqualTo(expected);
        assertThat(ExtSuperblock.read(image.storage()).needsRecovery()).isFalse();
        image.assertClean();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0 |  0 | 0  | 0          | has no superblock
            0 |  0 | 4  | 9          | has no superblock
            0 |  0 | 12 | 4096       | has an impossible size
            0 |  0 | 16 | 5000       | has an impossible size
            0 |  0 | 20 | 0          | has an impossible size
            0 |  0 | 20 | 1024       | has an impossible size
            0 |  0 | 28 | 1024       | begins outside its log
            0 |  0 | 40 | 0x43       | has unknown features
            0 |  0 | 44 | 1          | has unknown features
            0 |  6 | 12 | 9000       | has a copy of block 9000, which lies in the journal or outside the volume
            0 |  6 | 20 | 1          | which lies in the journal or outside the volume
            0 |  9 | 12 | 1025       | has a revoke block with more records than fit
            0 |  9 | 12 | -1         | has a revoke block with more records than fit
            1 |  7 | 99 | 0          | has a commit block that does not match its checksum
            1 |  8 | 16 | 0          | has a commit block that does not match its checksum
            2 |  7 | 99 | 0          | that does not match its checksum
            3 |  0 | 24 | 7          | its journal does not match its checksum
            3 |  6 | 12 | 5000       | has a descriptor that does not match its checksum
            3 |  7 | 99 | 0          | has a copy of block
            3 |  8 | 16 | 0          | has a commit block that does not match its checksum
            3 |  9 | 20 | 5000       | has a revoke block that does not match its checksum
            """)
    void aDamagedJournalIsNamedAndLeftAsItIs(int checksums, int block, int offset, int value, String finding)
            throws IOException {
        makeJournal(
                checksums < 2 ? "^metadata_csum,64bit" : "metadata_csum,64bit",
                List.of("", VERSION_1, "-c -v 2", "-c -v 3").get(checksums));
        ByteBuffer.wrap(image.bytes()).putInt(image.offsetOf("<8>", block) + offset, value);
        byte[] before = image.bytes().clone();
        assertThatThrownBy(() -> ExtRecovery.recover(image.storage()))
                .isInstanceOf(CorruptionException.class)
                .hasMessageContaining(finding);
        assertThat(contentOfFile(ExtRecovery.inMemory(image.storage(), warnings::add)))
                .hasSize(4 * BLOCK);
        assertThat(warnings).singleElement().asString().contains("may be missing", finding);
        assertThat(image.bytes()).isEqualTo(before);
    }

    /** They are a copy that a later one replaces, a revoked one, and all of a commit block but its first sector. */
    @ParameterizedTest
    @CsvSource({"2, 99", "3, 99", "8, 600"})
    void damageThatNoReplayNeedsDoesNoHarm(int block, int offset) throws IOException {
        makeJournal("metadata_csum", "-c -v 3");
        image.bytes()[image.offsetOf("<8>", block) + offset] ^= 1;
        ExtRecovery.recover(image.storage());
        assertThat(contentOfFile(image.storage())).startsWith("b".repeat(BLOCK) + "o");
    }

    @Test
    void aReaderTakesTheCopyBeforeADamagedOne() throws IOException {
        makeJournal("metadata_csum", "-c -v 3");
        image.bytes()[image.offsetOf("<8>", 7)] ^= 1;
        assertThat(contentOfFile(ExtRecovery.inMemory(image.storage(), warnings::add)))
                .startsWith("a".repeat(BLOCK) + "o");
    }

    @Test
    void anErrorThatLinuxHasRecordedInTheJournalGoesToTheSuperblock() throws IOException {
        makeJournal("^metadata_csum", "");
        ByteBuffer.wrap(image.bytes()).putInt(image.offsetOf("<8>", 0) + 32, -5);
        ExtRecovery.recover(image.storage());
        assertThat(contentOfFile(image.storage())).startsWith("b");
        assertThat(Ext4Type.obstacleToWriting(image.storage())).contains("the file system has errors recorded");
        assertThat(ExtSuperblock.read(image.storage()).needsRecovery()).isFalse();
    }

    @Test
    void aFullDiskIsNotTakenForDamageAndLosesNothing() throws IOException {
        makeJournal("metadata_csum", "-c -v 3");
        Storage full = new ForwardingStorage(image.storage()) {
            private int room = 1;

            @Override
            public void write(long position, ByteBuffer source) throws IOException {
                if (room-- <= 0) {
                    throw new StorageFullException("No space left on device", null);
                }
                super.write(position, source);
            }
        };
        assertThatThrownBy(() -> ExtRecovery.recover(full)).isInstanceOf(StorageFullException.class);
        ExtRecovery.recover(image.storage());
        assertThat(contentOfFile(image.storage())).startsWith("b").contains(ESCAPED);
        image.assertClean();
    }

    /** "f" was being truncated, and the inode 14 is a file that has no name. */
    private void makeOrphans(String options) throws IOException {
        image = new ExtImage(folder, options, "seq 9000 >f; seq 9000 >g; seq 9000 >h");
        image.debugfs("ea_set f user.note %s; sif f size 1500; unlink h; sif <14> links_count 0; sif <14> dtime 12"
                        .formatted(NOTE)
                + "; ssv last_orphan 14");
    }

    /** Without a journal, a full check follows, and must find nothing left to do. */
    @ParameterizedTest
    @CsvSource({"-O has_journal, 1", "-O ^has_journal, 0"})
    void orphansAreFinishedAndKeepTheirAttributes(String options, int state) throws IOException {
        makeOrphans(options);
        image.debugfs("ssv state " + state);
        ExtRecovery.recover(image.storage());
        assertThat(ExtSuperblock.read(image.storage()).isClean()).isEqualTo(state == 1);
        image.assertClean();
        assertThat(image.sh("debugfs -R 'ea_get -V f user.note' image")).isEqualTo(NOTE);
        assertThat(image.debugfs("bmap f 2")).isEqualTo("0");
        assertThat(image.bytes()[image.offsetOf("f", 1) + 1500 - BLOCK]).isZero();
    }

    @Test
    void aFinishedTruncationSetsTheTimeAsLinuxDoes() throws IOException {
        makeOrphans("");
        image.debugfs("sif f mtime 20010101");
        Instant before = Instant.now().minusSeconds(1);
        ExtRecovery.recover(image.storage());
        try (Vfs files = ExtImage.openToRead(image.storage())) {
            assertThat(files.lookUp(files.root(), FileName.of("f"))
                            .orElseThrow()
                            .modified())
                    .isAfter(before);
        }
    }

    @Test
    void aReaderFinishesThemInMemory() throws IOException {
        makeOrphans("");
        image.debugfs("feature needs_recovery");
        byte[] before = image.bytes().clone();
        try (Vfs files = ExtImage.openToRead(ExtRecovery.inMemory(image.storage(), warnings::add))) {
            assertThat(files.lookUp(files.root(), FileName.of("f")).map(FileStatus::sectors))
                    .contains(3L * BLOCK / 512);
        }
        assertThat(image.bytes()).isEqualTo(before);
    }

    @Test
    void whatE2fsckWouldSpoilIsNotLeftToIt() throws IOException {
        makeOrphans("-O inline_data");
        assertThatThrownBy(() -> ExtRecovery.recover(image.storage()))
                .isInstanceOf(UnsupportedException.class)
                .hasMessageContaining("would drop the extended attributes");
        image.debugfs("sif <14> dtime 0");
        ExtRecovery.recover(image.storage());
        assertThat(ExtSuperblock.read(image.storage()).needsRecovery()).isTrue();
    }

    /** The orphan file is the inode 12, so the others are one higher. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ssv last_orphan 8                       | cannot be one
            ssv last_orphan 9999                    | cannot be one
            ssv last_orphan 13; sif <13> dtime 13   | as an orphan twice
            ssv last_orphan 13; freei <13>          | the bitmap calls it free
            ssv last_orphan 100                     | its mode names no type
            sif <12> size 99999999                  | has more than 8192 blocks
            punch <12> 1 1                          | has a hole
            zap_block -f <12> -o 1016 -l 1 -p 0 0   | without its magic number
            zap_block -f <12> -o 0 -l 1 -p 13 0     | orphan file does not match its checksum
            """)
    void damagedOrphansAreNamedBeforeAnyWrite(String damage, String finding) throws IOException {
        image = new ExtImage(folder, "-O orphan_file", "echo a >f");
        image.debugfs("feature orphan_present; " + damage);
        byte[] before = image.bytes().clone();
        assertThatThrownBy(() -> ExtRecovery.recover(image.storage()))
                .isInstanceOf(CorruptionException.class)
                .hasMessageContaining(finding);
        assertThat(image.bytes()).isEqualTo(before);
    }

    private static String contentOfFile(Storage volume) throws IOException {
        try (Vfs files = ExtImage.openToRead(volume)) {
            ByteBuffer content = ByteBuffer.allocate(8 * BLOCK);
            files.read(
                    files.lookUp(files.root(), FileName.of("f")).orElseThrow().id(), 0, content);
            return ISO_8859_1.decode(content.flip()).toString();
        }
    }
}
