package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code resize} is traced once, and then {@link ResizeCrashCheck} tries what a crash after each write could leave. */
@LittleCryptography
class ResizeCrashTest extends ShellTest {
    /** Small block groups make resize2fs add some. A wrong count of free blocks gives e2fsck something to write. */
    @ParameterizedTest
    @ValueSource(ints = {512, 4096})
    void ext4SurvivesACrashAfterAnyWrite(int sector) {
        write("check", """
                e2fsck -fn plain; debugfs -R 'cat data' plain | cmp - tree/data
                [[ $1 == old ]] || dumpe2fs -h plain | awk '/^Block (count|size)/ {n = n ? n * $3 : $3} END {exit n != 6 * 2^20}'
                """);
        crashes(sector, """
                mkfs.ext4 -q -b %d -g 512 -N 64 -O ^has_journal -E resize=16M -d tree image 2M >&2
                debugfs -w -R 'ssv free_blocks_count 7' image
                """.formatted(Math.max(sector, 1024)));
    }

    /** Until NTFS has grown, its spare boot sector is not at the volume's end, where ntfsfix would like it. */
    @ParameterizedTest
    @ValueSource(ints = {512, 4096})
    void ntfsSurvivesACrashAfterAnyWrite(int sector) {
        write("check", """
                ntfsresize --check --force plain; ntfscat -f plain data | cmp - tree/data
                if [[ $1 == old ]]; then truncate -s 2M plain; else (($(od -An -tu8 -j40 -N8 plain) * %d > 5 << 20)); fi
                ntfsfix -n plain
                """.formatted(sector));
        crashes(
                sector,
                "truncate -s 2M image; mkfs.ntfs -qFf -s %d image >&2; ntfscp image tree/data data".formatted(sector));
    }

    private void crashes(int sector, String makeImage) {
        String counts = sh("mkdir tree; noise 200K >tree/data\n" + makeImage
                + """

                truncate -s $((2048 + 512))K c
                cryptsetup luksFormat -q c -d key "${quick[@]}" --sector-size %d --offset 1024 >&2
                cryptview mount c m -d key; put m/volume.img <image; cryptview unmount m; cp c start
                strace -f -qq --seccomp-bpf -xx -s 4000000 -o trace -P "$PWD/c" -e signal=none \\
                  -e trace=write,writev,pwrite64,pwritev,pwritev2,fallocate,ftruncate,fsync,fdatasync \\
                  cryptview resize c --size 6M -d key
                '%s/bin/java' -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -Djnr.ffi.asm.enabled=false -cp '%s' %s 6M
                nothing_is_left
                """.formatted(
                                sector,
                                System.getProperty("java.home"),
                                System.getProperty("java.class.path"),
                                ResizeCrashCheck.class.getName()));
        assertThat(counts).matches("\\d{2,} states, \\d+ second runs");
    }
}
