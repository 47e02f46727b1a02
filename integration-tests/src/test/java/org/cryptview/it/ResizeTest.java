package org.cryptview.it;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import org.cryptview.it.harness.Outcome;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code resize}, also when it is stopped on the way. */
@LittleCryptography
class ResizeTest extends ShellTest {
    private static final String FULL = """
            mkdir tree; noise 6M >tree/data; echo hello >tree/hello
            cryptview create c --size 12M --from tree -d key "${quick[@]}"
            intact() { rm -rf out; cryptview extract c out -d key; diff -r tree out; }
            """;

    /** Kills a resize to 20 MiB as it begins to sync the record's header, or its body. */
    private static final String KILLED = """
            killed_at_sync() {
              killed strace -f -o /dev/null -P "$PWD/c" -e trace=fsync,fdatasync -e "inject=$1:signal=KILL:when=$2" \\
                cryptview resize c --size +8M -d key
            }
            killed_after_lengthening() { killed_at_sync fsync 1; }
            killed_with_a_whole_record() { killed_at_sync fdatasync 2; }
            file_system_size() { rm -f plain; cryptview decrypt c plain -d key; e2fsck -fn plain >&2; echo $(($(dumpe2fs -h plain | awk '/^Block (count|size)/ {printf "%s*", $3}')1)); }
            """;

    /** Each program is played by a script that kills the command before or after running the real one. */
    @Test
    void stoppedAtAnyStepItLosesNothingAndFinishesLater() {
        assertThat(sh(FULL + """
                mkdir fake; cp c start
                for step in e2fsck:before e2fsck:after resize2fs:before resize2fs:after; do
                  real=$(command -v ${step%:*}); [[ $step == *after ]] || real=true
                  printf '#!/bin/sh\\n%s "$@"; kill -9 $PPID' "$real" >fake/${step%:*}; chmod +x fake/*
                  PATH=$PWD/fake:$PATH killed command cryptview resize c --size 1G -d key; rm fake/*; intact
                  cryptview unmount run/cryptview/*
                done
                cryptview resize c --size 1G -d key; cryptview resize c --size 1G -d key; intact; nothing_is_left
                cryptview mount c m -d key -r; e2fsck -fn m/volume.img >&2; dumpe2fs -h m/volume.img | awk '/^Block count/ {print $3}'
                """)).isEqualTo("262144");
    }

    @Test
    void ntfsGrowsToo() {
        assertThat(sh("""
                cryptview create c --size 8M --fs-type ntfs --type luks1 -d key "${quick[@]}"
                cryptview open c f -d key; echo kept >f/note; cryptview close f
                cryptview resize c --size 16M -d key; cryptview resize c --size 64M -d key --preallocate
                cryptview open c f -d key; noise 40M >f/large; cat f/note; cryptview close f
                """)).isEqualTo("kept");
    }

    @Test
    void anOrdinaryUserGrowsBothFileSystems() {
        assertThat(withUsers("""
                for type in ext4 ntfs; do
                  cv create $type --size 8M --fs-type $type -d key "${quick[@]}"; cv resize $type --size +8M -d key
                  stat -c %s $type
                done
                """).lines()).containsExactly("33554432", "33554432");
    }

    @Test
    void whatItCannotDoIsSaid() {
        String before = sh("cryptview create c --size 300M --fs-type xfs -d key \"${quick[@]}\"; stat -c %s c");
        refused(1, "does not shrink", "cryptview resize c --size 200M -d key");
        refused(2, "wrong passphrase", "echo wrong | cryptview resize c --size 400M");
        refused(5, "in use", "cryptview mount c m -d key -r; cryptview resize c --size 400M -d key");
        assertThat(sh("cryptview close m; stat -c %s c")).isEqualTo(before);
        assertThat(sh("""
                sudo() { "$@" <key; }; advice=$(cryptview resize c --size 400M -d key 2>&1); eval "${advice#*Run: }"
                cryptview close files
                """)).contains("data blocks changed from 76800 to 102400");
    }

    @Test
    void readersSeeARecordAppliedAndAWriterAppliesIt() {
        assertThat(sh(FULL + KILLED + """
                killed_with_a_whole_record; cp c stopped; intact; file_system_size
                cryptview mount c m -d key -r; cmp m/volume.img plain; cryptview unmount m; cmp c stopped
                echo other | cryptview key add c -d key "${quick[@]}" >&2
                cryptview mount c m -d key; cmp m/volume.img plain; cryptview unmount m; echo $(($(stat -c %s c) - (16 << 20)))
                """).lines()).containsExactly("20971520", "20971520");
    }

    @Test
    void anIncreaseIsNotAddedTwiceAfterAnInterruption() {
        assertThat(sh(FULL + KILLED + """
                killed_after_lengthening; cryptview resize c --size +8M -d key; file_system_size
                killed_with_a_whole_record; cryptview resize c --size +8M -d key; file_system_size
                cryptview resize c --size +0.5M -d key; file_system_size; intact
                """).lines()).containsExactly("20971520", "29360128", "29884416");
    }

    /** With its last bytes cut off, cryptview takes the file as a program does that knows nothing of records. */
    @Test
    void aRecordIsNeverAppliedOverWhatAnotherProgramHasWritten() {
        sh(FULL + KILLED + """
                killed_with_a_whole_record; length=$(stat -c %s c); truncate -s -68 c
                cryptview open c f -d key; echo newer | tee tree/new >f/new; cryptview close f
                truncate -s "$length" c; cp c before; intact
                """);
        refused(1, "run: cryptview resize " + folder + "/c --size 20971520", "cryptview open c f -d key");
        Outcome finished = succeeds(KILLED + """
                cmp c before; cryptview resize c --size 20971520 -d key; file_system_size
                rm -r out; cryptview extract c out -d key; diff -r tree out
                """);
        assertThat(finished.err()).contains("another program has written to c");
        assertThat(finished.out().strip()).isEqualTo("20971520");
    }

    /** The disk gets a little more room each time, so it fills up at one step after another. */
    @Test
    void aFullDiskLosesNothing() {
        assertThat(sh("""
                mkdir tree disk; echo hello >tree/hello; cryptview create c --size 12M --from tree -d key "${quick[@]}"
                mount -t tmpfs -o size=20M none disk; cp --sparse=always c disk/c; used=$(du -k disk/c | cut -f1)
                for ((spare = 0; ; spare += 4)); do
                  mount -o remount,size=$((used + spare))k disk
                  if cryptview resize disk/c --size 20M -d key 2>>said; then break; fi
                  rm -rf out; cryptview extract disk/c out -d key; diff -r tree out; ((spare < 200))
                done
                cryptview decrypt disk/c plain -d key; e2fsck -fn plain >&2; cat said
                """))
                .contains(
                        "cannot lengthen disk/c: No space left",
                        "cannot write to disk/c: No space left",
                        "run this again with --size 20971520");
    }

    /** The crash has left a file half truncated, and the new content of another in the journal. */
    @Test
    void whatACrashHasLeftIsRecoveredWithoutLoss() {
        sh("""
                mkdir tree; noise 100K >tree/cut; noise 4K >tree/other; noise 4K >newer; seq -s- 90 >note
                mkfs.ext4 -q -b 4096 -d tree image 16M; ask() { debugfs -R "$1" image; }
                printf '%s\\n' 'ea_set -f note cut user.note' 'sif cut size 5000' \\
                  "ssv last_orphan $(ask 'stat cut' | awk '/^Inode:/ {print $2}')" jo "jw -b $(ask 'bmap other 0') newer" jc |
                  debugfs -w -f - image
                seal image c; cryptview resize c --size 32M -d key; cryptview decrypt c image -d key --force
                e2fsck -fn image; ask 'cat other' | cmp - newer; ask 'cat cut' | cmp - <(head -c 5000 tree/cut)
                ask 'ea_get -f kept cut user.note'; cmp kept note
                """);
    }

    /** The container is cut short under e2fsck, then e2fsck is killed, and last it finds real damage. */
    @Test
    void onlyDamageIsAnsweredWithARepair() {
        sh("vault c 8M; cp c start; mkdir fake");
        String resize = """
                cp start c; printf '#!/bin/sh\\n%%s\\nexec %%s "$@"' "%s" "$(command -v e2fsck)" >fake/e2fsck; chmod +x fake/*
                PATH=$PWD/fake:$PATH not cryptview resize c --size 16M -d key 2>&1
                """;
        assertThat(sh(resize.formatted("truncate -s 16400K $PWD/c")))
                .contains("the container has shrunk", "run this again")
                .doesNotContain("repair");
        assertThat(sh(resize.formatted("kill -9 \\$\\$")))
                .contains("status 137")
                .doesNotContain("repair");
        assertThat(sh(resize.formatted("debugfs -w -R 'clri <2>' \\$3"))).contains("copy the container", "to repair");
    }

    /** Each $LogFile begins with a restart page, which is of version 2.0 while Windows has metadata in its cache. */
    @ParameterizedTest
    @CsvSource({"hibernated, 0", "Windows cache, 2", "unclean file system, 1"})
    void anNtfsThatWindowsHasNotLetGoOfStaysAsItIs(String cause, int logVersion) throws IOException {
        Files.write(folder.resolve("page"), restartPage(logVersion));
        sh("""
                truncate -s 8M image; mkfs.ntfs -qFf -c 4096 image >&2
                if ((%d == 0)); then
                  { printf HIBR; head -c 8188 /dev/zero; } >h; ntfscp image h hiberfil.sys
                else
                  cat page page | put image $(($(ntfsinfo -v -i 2 image | awk '/Runlist/ {getline; print $2}') * 4096))
                fi
                seal image c; cp c before
                """.formatted(logVersion));
        refused(1, cause, "cryptview resize c --size 16M -d key");
        sh("cmp c before; nothing_is_left");
    }

    /** That of a log of 2 MiB which one client has open. */
    private static byte[] restartPage(int version) {
        ByteBuffer page = ByteBuffer.allocate(4096).order(ByteOrder.LITTLE_ENDIAN);
        page.put("RSTR".getBytes(US_ASCII))
                .putShort((short) 30)
                .putShort((short) 9)
                .putLong(0); // Update sequence, chkdsk's LSN
        page.putInt(4096).putInt(4096).putShort((short) 48); // Page sizes, and where the restart area is
        page.putShort((short) (version == 1 ? 1 : 0)).putShort((short) version); // Minor and major version
        page.position(48).putLong(1).putShort((short) 1).putShort((short) -1).putShort((short)
                0); // LSN, lists of clients
        page.putShort((short) 0).putInt(45).putShort((short) 224).putShort((short) 64); // Flags, bits, lengths
        page.putLong(2 << 20).putInt(0).putShort((short) 48).putShort((short) 64); // The log's size and layout
        page.putInt(48 + 64 + 16, -1); // The client has no neighbours in its list
        return page.array();
    }

    @Test
    @Quick
    void aSizeMayHaveAFraction() {
        assertThat(sh("""
                cryptview format c --size 1.5M -d key "${quick[@]}"; echo $(($(stat -c %s c) - (16 << 20)))
                cryptview resize c --size 1.1G -d key; echo $(($(stat -c %s c) - (16 << 20)))
                """).lines()).containsExactly("1572864", "1181118464");
        refused(1, "only resize takes one with +", "cryptview format d --size +64M -d key");
        refused(1, "no whole number of bytes", "cryptview info c --start 1.1K");
    }

    @Test
    void whatIsNoRawLuksFileGetsAHintThatFits() {
        sh("noise 1M >random; vault c; qemu-img convert -O vpc -o subformat=fixed,force_size=on c vhd");
        refused(1, "a VeraCrypt or plain volume cannot grow", "cryptview resize random --size 2M -d key");
        refused(1, "'cryptview create --from'", "cryptview resize random --size 2M -d key --type tcrypt");
        refused(1, "a whole, raw file", "cryptview resize vhd --size 64M -d key");
    }
}
