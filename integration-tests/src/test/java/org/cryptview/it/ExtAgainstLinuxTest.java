package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The built-in driver for ext4, against Linux's and e2fsck. scripts/test-ext4 runs the same for much longer. */
@LittleCryptography
class ExtAgainstLinuxTest extends ShellTest {
    private static final String TOOLS = ". \"$RESOURCES/ext4.sh\"; ";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "used -t ext4 -b 1024",
                "full -t ext4 -b 4096 -O ^metadata_csum,^64bit",
                "new -t ext3 -b 4096",
                "full -t ext2 -b 1024 -I 128"
            })
    void randomOperationsHaveLinuxsResults(String fileSystem) {
        assertThat(sh(TOOLS + "compare_with_linux 1 5000 " + fileSystem))
                .matches("5000 operations agree: [23]\\d{3} succeeded, and "
                        + (fileSystem.startsWith("full") ? "[1-9]\\d*" : "0") + " found no room");
    }

    @ParameterizedTest
    @CsvSource({"200, -t ext4 -b 4096", "30, -t ext3 -b 1024"})
    void aPowerCutAfterAnyWriteLosesNothingThatWasSynced(int operations, String fileSystem) {
        assertThat(sh(TOOLS + "cut_power 1 " + operations + " " + fileSystem))
                .matches("\\d{2,} power cuts lost nothing; \\d{2,} left a journal to replay");
    }

    /** The journals have checksums of version 3, of version 1, and none. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "data=ordered -t ext4 -b 4096 -O orphan_file",
                "data=journal,journal_async_commit -t ext4 -b 1024 -O ^metadata_csum,^64bit",
                "data=writeback -t ext3 -b 1024"
            })
    void whatLinuxLeavesInACrashIsRecoveredAsLinuxDoes(String fileSystem) {
        assertThat(sh(TOOLS + "crash_linux 1 5 " + fileSystem)).startsWith("5 crashes of Linux were recovered alike");
    }

    @Test
    void killsUnderRealWorkLoseNothing() {
        assertThat(sh(TOOLS + "kill_under_work 2"))
                .matches("2 kills lost nothing: [1-9]\\d* commits and [1-9]\\d* rows were synced");
    }

    @Test
    void fioVerifiesWhatFourJobsWrite() {
        assertThat(sh(TOOLS + "verify_with_fio; grep -c 'err= 0' fio.log")).isEqualTo("8");
    }

    /** With blocks of 1 KiB and long names, the index gets a second level, whose nodes split. */
    @Test
    void aLargeFolderIsIndexedAsLinuxExpectsAndListsEachNameOnceWhileItChanges() {
        assertThat(sh(TOOLS + """
                truncate -s 48M image; mkfs.ext4 -q -b 1024 -N 9000 image; seal image c; cryptview open c f -d key --driver builtin
                mkdir f/d; long=$(printf 'x%.0s' {1..200}); seq -f "f/d/%g$long" 3000 | xargs touch
                perl -e 'opendir D, "f/d"; while ($_ = readdir D) { print "$_\\n" if /^\\d/; open F, ">f/d/new$_" if /^\\d/ }' >listed
                wc -l <listed; sort -u listed | wc -l; cryptview close f
                cryptview mount c m -d key -r --fs f; is_clean m/volume.img; seq -f "f/d/new%g$long" 3000 | xargs ls | wc -l
                debugfs -R 'htree d' m/volume.img 2>&1 | grep -o 'Indirect levels: .'; cryptview close f
                """)).isEqualTo("3000\n3000\n3000\nIndirect levels: 1");
    }

    /** The smallest journal, and so many groups that their bitmaps do not fit in it. */
    @Test
    void aFileThatSpansManyTransactionsIsAllocatedAndFreedWhole() {
        assertThat(sh(TOOLS + """
                cryptview format c -d key "${quick[@]}" --size 1200M; cryptview mount c m -d key
                mkfs.ext4 -q -b 1024 -g 1024 -N 10000 -J size=1 -O ^resize_inode -E nodiscard m/volume.img; cryptview unmount m
                cryptview open c f -d key --driver builtin; before=$(stat -fc %f f)
                fallocate -l 1G f/a; truncate -s 5000 f/a; stat -c %s f/a; fallocate -l 1G f/b; rm f/a f/b
                all_free() { test "$(stat -fc %f f)" = "$before"; }; eventually all_free; cryptview close f
                cryptview mount c m -d key -r; is_clean m/volume.img
                """)).isEqualTo("5000");
    }

    /** Linux reads zeros where the journal's magic number was, unless the block's tag says that it was escaped. */
    @Test
    void aBlockThatBeginsLikeTheJournalsOwnIsReplayedWhole() {
        assertThat(sh(TOOLS + """
                vault c; cryptview mount c m -d key --fs f --driver builtin
                target=$(printf '\\xc0\\x3b\\x39\\x98%0100d' 7); ln -s "$target" f/link; sync f; cp m/volume.img image; umount f
                has_link() { block=$(debugfs -R 'bmap link 0' m/volume.img) && [[ -n $block ]]; }; eventually has_link
                head -c 4096 /dev/zero | put image $((block * 4096))
                mkdir l; mount -o loop image l; test "$(readlink l/link)" = "$target"; umount l; is_clean image; echo whole
                """)).isEqualTo("whole");
    }

    /** A replay that wrote the folder's old block would overwrite the file that has it now. */
    @Test
    void aReplayLeavesDataInBlocksThatHeldMetadata() {
        assertThat(sh(TOOLS + """
                vault c; cryptview mount c m -d key --fs f --driver builtin
                mkdir f/d{1..50}; sync f; rmdir f/d*; sync f; noise 8M >data; split -b 4K -a 4 data piece.
                for piece in piece.aaa? piece.aab? piece.aac?; do cp "$piece" f; done; sync f; cp m/volume.img image; cryptview close f
                mkdir l; mount -o loop image l; for piece in l/piece.*; do cmp "$piece" "${piece#l/}"; done; ls l | grep -c piece; umount l
                """)).isEqualTo("78");
    }
}
