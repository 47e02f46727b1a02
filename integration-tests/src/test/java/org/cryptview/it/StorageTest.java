package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.cryptview.it.harness.Outcome;
import org.junit.jupiter.api.Test;

/** Disks that fill, shrink, fail or are very large. */
@LittleCryptography
class StorageTest extends ShellTest {
    @Test
    void aFullDiskIsENOSPCAndLosesNothing() {
        sh("""
                mkdir small; mount -t tmpfs -o size=4M none small; noise 1M >data
                cryptview format small/c --size 64M -d key "${quick[@]}"
                cryptview mount small/c m -d key --log-file log
                put m/volume.img <data
                """);
        assertThat(run("noise 8M | put m/volume.img 1M").err()).contains("No space left on device");
        assertThat(sh("cat log")).contains("write failed: No space left");
        assertThat(sh("get m/volume.img 0 1M | sum; cryptview unmount m")).isEqualTo(sh("sum data"));
        refused(1, "No space left", "cryptview decrypt small/c small/plain -d key");
        assertThat(sh("ls small")).isEqualTo("c");
    }

    @Test
    void aShrunkContainerGivesErrorsAndNeverZeros() {
        format("--size 8M");
        sh("cryptview mount c m -d key --log-file log; truncate -s -4M c");
        Outcome read = run("get m/volume.img 6M 4K");
        assertThat(read.err()).contains("Input/output error");
        assertThat(read.out()).isEmpty();
        assertThat(run("noise 4K | put m/volume.img 7M").err()).contains("Input/output error");
        assertThat(sh("cat log")).contains("read failed: the container has shrunk");
    }

    /** The container is a loop device whose own file has no room, so writes fail only when they are synced. */
    @Test
    void aFailedSyncIsReportedToTheWriterAndByUnmount() {
        sh("""
                mkdir small; mount -t tmpfs -o size=2M none small
                cryptview format small/c --size 64M -d key "${quick[@]}"
                cryptview mount "$(losetup -f --show small/c)" m -d key
                noise 4M | put m/volume.img
                not sync m/volume.img
                """);
        refused(1, "may not be on disk", "cryptview unmount m");
    }

    @Test
    void sparseVolumesAreRightAcrossLargeOffsets() {
        format("--size 3T --type luks1");
        assertThat(sh("""
                noise 6000 >data
                places="$(((2 << 30) - 3001)) $(((4 << 30) - 3001)) $(((2 << 40) - 3001)) $(((3 << 40) - 6000))"
                cryptview mount c m -d key
                for at in $places; do put m/volume.img "$at" <data; done
                cryptview unmount m
                for at in $places; do
                  qemu-img convert --object secret,id=s,file=key -O raw --image-opts \\
                    "driver=raw,offset=$((at / 512 * 512)),size=$(((at % 512 + 6511) / 512 * 512)),file.driver=luks,file.key-secret=s,file.file.filename=c" part
                  get part $((at % 512)) 6000 | sum
                done | uniq -c | xargs
                """)).isEqualTo("4 " + sh("sum data"));
    }

    @Test
    void discardsShrinkTheContainerOnlyWhenAllowed() {
        format("--size 64M");
        assertThat(run("cryptview mount c m -d key; fallocate -p -o 0 -l 1M m/volume.img")
                        .err())
                .contains("support");
        assertThat(sh("""
                mkfs.ext4 -q m/volume.img; cryptview unmount m
                cryptview mount c m -d key --allow-discards; mkdir fs; mount -o loop m/volume.img fs
                noise 1M | tee data >fs/kept; noise 40M >fs/gone; sync -f fs
                test "$(du -m c | cut -f1)" -gt 40
                rm fs/gone; sync -f fs; fstrim fs; umount fs; cryptview unmount m
                test "$(du -m c | cut -f1)" -lt 12
                cryptview decrypt c plain -d key --allow-discards; e2fsck -fn plain >&2
                debugfs -R 'cat kept' plain | sum
                """)).isEqualTo(sh("sum data"));
    }

    @Test
    @Quick
    void anInterruptedTransferLeavesNothingThatLooksComplete() {
        assertThat(sh("""
                mkfifo pipe
                interrupt() {
                  exec cryptview encrypt - c -d key "${quick[@]}" <pipe & exec 7>pipe
                  noise 2M >&7
                  kill "-$1" $!; killed wait $!; exec 7>&-
                }
                interrupt TERM; ls | xargs
                interrupt KILL; test ! -e c
                not cryptview info c.*.partial 2>&1
                """)).startsWith("key pipe run\ncryptview: not an encrypted container");
    }

    @Test
    void storageWithoutHolesSaysSoAndChangesNothing() {
        assertThat(sh("""
                mkdir ram; mount -t ramfs none ram
                cryptview format ram/c --size 4M -d key "${quick[@]}"
                device=$(cryptview mount ram/c m -d key --allow-discards --loop --log-file log)
                noise 2M | put m/volume.img; before=$(sum ram/c)
                not fallocate -p -o 100 -l 1M m/volume.img 2>&1
                test "$(sum ram/c)" = "$before"
                blkdiscard -f -z -l 1M "$device" 2>/dev/null; cmp -n 1M m/volume.img /dev/zero
                cryptview unmount m; not grep failed log
                """)).contains("support");
    }
}
