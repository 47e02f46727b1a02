package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Linux writes Btrfs and XFS, and our drivers must show the same. */
@LittleCryptography
class LinuxDisksTest extends ShellTest {
    private static final String SHARED = ". \"$RESOURCES/linux-disks.sh\"\n";

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1  | mkfs.btrfs                                          | compress=zstd
            2  | mkfs.btrfs --csum xxhash -n 4K -O ^no-holes         | compress-force=lzo
            3  | mkfs.btrfs --csum sha256 -n 64K -d dup              | compress-force=zlib
            4  | mkfs.btrfs --csum blake2 -n 8K -m single            | max_inline=0
            5  | mkfs.btrfs --mixed                                  | nodatasum
            6  | mkfs.xfs                                            | defaults
            7  | mkfs.xfs -b size=1024 -n size=8192 -i nrext64=1     | defaults
            8  | mkfs.xfs -b size=1024 -m bigtime=0,reflink=0 -d agcount=3 | defaults
            9  | mkfs.xfs -b size=16384 -i size=2048 -m rmapbt=1     | defaults
            """)
    void aRandomTreeIsTheSameAsUnderLinux(int seed, String mkfs, String options) {
        assertThat(Long.parseLong(sh(SHARED + """
                truncate -s 250M image; %s -q image >&2; mkdir m; mount -o loop,noatime,%s image m; [[ '%1$s' != *xfs* ]] || export LONGEST_ATTRIBUTE=60000
                random_tree write m %d 300; umount m; linux_facts image; same_as_linux image linux.facts
                """.formatted(mkfs, options, seed))))
                .isGreaterThan(3000);
    }

    /** This kernel may have dropped version 4. */
    @Test
    @OnKernel
    void soIsOneInVersion4OfXfs() {
        sh(
                SHARED
                        + "cp \"$RESOURCES/random-tree.pl\" .; truncate -s 60M 1 2; mkfs.xfs -q -m crc=0 1; mkfs.xfs -q -m crc=0 -n ftype=0 -b size=512 2");
        onKernel("""
                mkdir m; for n in 1 2; do
                  mount -o loop,noatime $n m; perl random-tree.pl write m $n 40; mount -o remount,ro m; perl random-tree.pl facts m >$n.facts; umount m
                done
                """);
        sh(SHARED + "same_as_linux 1 1.facts; same_as_linux 2 2.facts");
    }

    /** A kernel takes only some sizes of sector, so mkfs fills these. */
    @ParameterizedTest
    @ValueSource(strings = {"16K", "64K"})
    void sectorsOfOtherProcessorsAreRead(String size) {
        sh("""
                mkdir -p tree/in; noise 3000001 >tree/large; seq 2000 >tree/in/inline; touch tree/in/{1..999}; truncate -s 150M image
                mkfs.btrfs -q -s %s -n 64K --rootdir tree image >&2; seal image c; cryptview extract c out -d key; diff -r tree out
                """.formatted(size));
    }

    @Test
    void debiansForensicSampleIsTheSameAsUnderLinux() {
        assertThat(Long.parseLong(sh(SHARED + """
                xz -d </usr/share/forensics-samples/fs.btrfs.xz >image; linux_facts image offset=1048576; same_as_linux image linux.facts
                """))).isGreaterThan(30);
    }

    @Test
    void subvolumesAndSnapshotsAreAsUnderLinuxForAnOrdinaryUser() {
        assertThat(withUsers(SHARED + """
                truncate -s 120M image; mkfs.btrfs -q image >&2; mkdir m; mount -o loop image m; mkdir m/in
                for name in system system/nested in/home; do btrfs -q subvolume create m/$name; echo $name >m/$name/note; done
                btrfs -q subvolume snapshot m/system m/copy; echo changed >m/system/note; btrfs subvolume set-default m/system
                (cd m; find . | sort; grep -r . | sort) >expected; umount m; seal image c
                cv open c f -d key 2>&1; user cat f/note f/nested/note; not user touch f/new 2>&1; cv close f
                cv open c f -d key -r --subvol /; user sh -c 'cd f; find . | sort; grep -r . | sort' | diff - expected; cv close f
                cv cat c note -d key --subvol in/home; not cv ls c -d key --subvol in 2>&1; not cv ls c -d key --subvol copy/nested 2>&1
                """))
                .containsSubsequence(
                        "only the default Btrfs subvolume, /system",
                        "does not write to a Btrfs file system",
                        "changed\nsystem/nested\n",
                        "Read-only file system",
                        "in/home\n",
                        "has no subvolume in\n",
                        "has no subvolume copy/nested");
    }

    @ParameterizedTest
    @CsvSource({"crc32c", "xxhash", "sha256", "blake2"})
    void aFlippedBitIsAnErrorOnceNoCopyIsSound(String checksum) {
        assertThat(sh("""
                truncate -s 300M image; mkfs.btrfs -q --csum %s -d dup image >&2; mkdir m; mount -o loop image m
                { noise 50000; echo needle-in-data; noise 50000; } | tee file >m/file; cp key m/needle-in-name; umount m
                places() { grep -abo "$1" image | cut -d: -f1; }; data=($(places needle-in-data)); test ${#data[@]} = 2
                for place in ${data[0]} $(places needle-in-name | awk '{all[NR] = $1} END {for (n = 1; n <= NR / 2; n++) print all[n]}'); do printf o | put image $place; done
                seal image c; cryptview cat c file -d key | cmp - file; cryptview ls c -d key | xargs
                printf o | put image ${data[1]}; seal image c; not cryptview cat c file -d key 2>&1 >out; not grep -a eedle out
                cryptview open c f -d key -r --driver builtin; not cat f/file 2>&1 >out; not grep -a eedle out; cat f/needle-in-name; cryptview close f
                """.formatted(checksum)))
                .containsSubsequence(
                        "file needle-in-name\n",
                        "does not match its checksum",
                        "Structure needs cleaning",
                        "correct horse");
    }

    @Test
    void aMirrorReadsByItselfAndWhatIsOnAnotherDeviceIsNamed() {
        assertThat(sh("""
                noise 1M >file; mkdir m; truncate -s 300M one two; devices=($(losetup -f --show one) $(losetup -f --show two))
                for data in raid1 raid0; do
                  mkfs.btrfs -qf -m raid1 -d $data "${devices[@]}" >&2; mount -o "device=${devices[1]}" "${devices[0]}" m; cp file key m; umount m
                  seal two c; cryptview cat c key -d key 2>&1; echo; cryptview cat c file -d key 2>said | cmp -s - file && echo whole || cat said
                done
                """))
                .containsSubsequence(
                        "one of the 2 devices",
                        "correct horse\nwhole",
                        "correct horse",
                        "cannot read file: it lies on another of the file system's devices, with the ID 1");
    }

    @ParameterizedTest
    @CsvSource({"xfs", "btrfs"})
    void anUnreplayedLogIsWarnedOfAndWritingIsRefused(String type) {
        assertThat(withUsers(SHARED + """
                truncate -s 120M image; mkfs.%s -q image >&2; mkdir m; mount -o loop image m; echo old >m/old; umount m
                mount -o loop image m; echo new >m/new; sync m/new; cp image copy; umount m; seal copy c
                cv cat c old -d key 2>&1; cv open c f -d key -r 2>&1; cv close f; not cv put c key / -d key 2>&1
                """.formatted(type)))
                .containsSubsequence(
                        "its log is not replayed",
                        "old\n",
                        "its log is not replayed",
                        "which cryptview does not write to");
    }

    /** A kernel may lack real-time devices, so the file's flag is set by hand. */
    @Test
    void aRealTimeDeviceIsNamed() {
        assertThat(sh(SHARED + """
                truncate -s 40M image real-time; seq 9000 >numbers; printf -- '-\\n0 0\\nd--755 0 0\\nthere ---644 0 0 numbers\\nhere ---644 0 0 key\\n$\\n' >prototype
                mkfs.xfs -q -m reflink=0 -r rtdev=real-time -p prototype image; xfs_db -x -c 'path /there' -c 'write core.realtime 1' image >&2
                seal image c; not cryptview cat c there here -d key 2>&1
                """))
                .containsSubsequence(
                        "correct horse",
                        "has a real-time device",
                        "cannot read there: its data is on the file system's real-time device");
    }
}
