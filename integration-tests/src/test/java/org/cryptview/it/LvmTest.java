package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.cryptview.it.harness.Outcome;
import org.junit.jupiter.api.Test;

/** Volume groups that lvm2 made, inside containers and around them. */
@LittleCryptography
class LvmTest extends ShellTest {
    /** Linear volumes need no device mapper. Extents have 1 MiB, and extent N starts at N + 1 MiB. */
    private static final String LVM = """
            export LVM_SUPPRESS_FD_WARNINGS=1
            lv() {
              lvm "$1" -qq -y --devices "$device" --driverloaded n "${@:2}" \\
                --config 'global{activation=0} backup{backup=0 archive=0}' >&2
            }
            group() { truncate -s "$1" pv; device=$(losetup -f --show pv); lv vgcreate -s 1M "${@:2}" cryptview "$device"; }
            # A name, then ranges of extents in the volume's order.
            volume() {
              lv lvcreate -an -Zn -n "$1" -l 100%PVS cryptview "$device:$2"
              for range in "${@:3}"; do lv lvextend "cryptview/$1" "$device:$range"; done
            }
            is_detached() { test -z "$(losetup -j pv)"; }
            detach() { losetup -d "$device"; eventually is_detached; }
            """;

    /** For a kernel with a device mapper, perhaps without udev. LVM sees only the {@code devices}. */
    private static final String KERNEL_LVM = """
            export LVM_SUPPRESS_FD_WARNINGS=1
            lv() {
              lvm "$1" -qq -y --devices "$devices" "${@:2}" --config 'backup{backup=0 archive=0}
                activation{udev_sync=0 udev_rules=0 monitoring=0} devices{obtain_device_list_from_udev=0}
                global{thin_check_executable="" cache_check_executable=""}' >&2
            }
            """;

    @Test
    void anOrdinaryUserOpensTheFilesOfAnEncryptedInstall() {
        assertThat(withUsers(LVM + """
                group 24M; volume swap 0-3; volume root 12-19 4-11; detach
                truncate -s 4M swap; mkswap -q swap; put pv 1M <swap
                mkdir tree; echo hello >tree/hello; mkfs.ext4 -q -b 4096 -E root_owner=65534:65534 -d tree root 16M >&2
                get root 0 8M | put pv 13M; get root 8M 8M | put pv 5M
                truncate -s 30M disk; printf 'label: gpt\\nsize=1M\\nsize=26M\\n' | sfdisk -q disk; chown nobody disk
                cv encrypt pv disk --partition 2 --type luks1 -d key "${quick[@]}"

                cv mount disk m -d key --fs f; user cat f/hello; user cp key f/new; cv unmount m
                cv decrypt disk out -d key --inside root
                e2fsck -fn out >&2; debugfs -R 'cat new' out
                """)).isEqualTo("hello\ncorrect horse");
    }

    @Test
    void aContainerInALogicalVolumeIsMadeFoundAndChanged() {
        // The key slots lie across the first two segments.
        Outcome outcome = succeeds(LVM + """
                group 12M; volume other 2-3; volume home 7-7 0-1 4-5; detach; noise 2M | put pv 3M
                others() { get pv 0 1M | sum; get pv 3M 2M | sum; get pv 7M 1M | sum; get pv 9M 3M | sum; }
                before=$(others); echo second >key2
                cryptview format pv --partition cryptview/home --type luks1 -d key "${quick[@]}"
                cryptview key add pv --partition home -d key --new-keyfile key2 "${quick[@]}"
                test "$(others)" = "$before"
                { get pv 8M 1M; get pv 1M 2M; get pv 5M 2M; } >home
                cryptsetup open --test-passphrase home -d key2
                cryptview info pv
                """);
        assertThat(outcome.out()).contains("cryptview/home");
        assertThat(outcome.err()).contains("using logical volume cryptview/home (5 MiB, luks1)");
    }

    @Test
    void aGroupOfAnotherHostIsOnlyReadWhateverItIsCalled() {
        String before = sh(LVM + """
                group 8M; volume home 0-3; lv vgrename cryptview description; lv vgchange --systemid far description; detach
                noise 1M >data; seal data c --type luks1; put pv 1M <c; sum pv
                """);
        String reason = "the volume group description belongs to the host with the system ID far";
        refused(1, reason, "cryptview format pv --partition description/home -d key --force");
        assertThat(succeeds("""
                cryptview mount pv m -d key; cmp -n 1M data m/volume.img; not put m/volume.img <key; cryptview unmount m
                """).err()).contains("opening read-only: " + reason);
        assertThat(sh("sum pv")).isEqualTo(before);
        sh("""
                mkdir etc; echo 'global { system_id_source = "lvmlocal" } local { system_id = "far" }' >etc/lvm.conf
                LVM_SYSTEM_DIR=$PWD/etc cryptview mount pv m -d key; put m/volume.img <key; cryptview unmount m
                """);
    }

    @Test
    void metadataThatWrapsOrIsLeftOnlyInItsSecondArea() {
        sh(LVM + """
                group 8M --pvmetadatacopies 2 --metadatasize 32k --dataalignment 64k; volume home 2-5
                field() { od -An -tu8 -j $((4096 + $1)) -N8 pv; }
                wraps() { (($(field 40) + $(field 48) > $(field 32))); }
                for round in $(seq 40); do
                  wraps || lv lvchange --addtag "$(printf "%0500d" "$round")" cryptview/home
                done
                wraps; detach
                noise 64K >data; cryptview encrypt data c --type luks1 -d key "${quick[@]}"; put pv $((2048 + 64))K <c
                head -c 2112K pv | cat - c >short
                cryptview decrypt short - -d key | cmp - data
                echo spoilt | put short 4608; echo spoilt | put pv 4608
                cryptview decrypt pv out -d key; cmp -n 64K out data
                """);
        refused(1, "the LVM metadata is damaged: the text fails its checksum", "cryptview info short");
    }

    @Test
    @OnKernel
    void theKernelReadsWhatWasWrittenToScatteredVolumes() {
        sh(LVM + """
                group 12M; volume other 2-3; volume root 8-9 0-1 6-6 4-5; detach
                noise 2M | tee other | put pv 3M; seal pv inside; noise 7M >data; noise 5M >less
                cryptview mount inside m -d key --inside root; put m/volume.img <data; cryptview unmount m
                cryptview encrypt less pv --partition root --type luks1 -d key "${quick[@]}"
                """);
        onKernel(KERNEL_LVM + """
                cryptsetup open inside cryptview-pv -d key; devices=/dev/mapper/cryptview-pv
                lv vgchange -ay cryptview
                cmp data /dev/mapper/cryptview-root; cmp other /dev/mapper/cryptview-other
                lv vgchange -an cryptview; cryptsetup close cryptview-pv

                devices=$(losetup -f --show pv); lv vgchange -ay cryptview
                cryptsetup open /dev/mapper/cryptview-root cryptview-plain -d key
                cmp less /dev/mapper/cryptview-plain; cmp other /dev/mapper/cryptview-other
                cryptsetup close cryptview-plain; lv vgchange -an cryptview; losetup -d "$devices"
                """);
    }

    @Test
    @OnKernel
    void otherKindsAreRefusedByNameAndOriginsAreNotWritten() {
        onKernel(KERNEL_LVM + """
                "$(cat /proc/sys/kernel/modprobe)" -a dm-snapshot dm-thin-pool dm-raid raid1 dm-mirror dm-cache-smq dm-writecache
                truncate -s 72M pv second; a=$(losetup -f --show pv); b=$(losetup -f --show second); devices=$a,$b
                volume() { lv lvcreate -an -Zn -n "$1" -L "$2" cryptview "${@:3}"; }
                lv vgcreate -s 1M cryptview "$a" "$b"
                volume origin 3 "$a"; volume linear 3 "$a"; volume fixed 3 -pr "$a"; volume merging 1 "$a"
                volume far 1 "$a"; lv lvextend -L +1 cryptview/far "$b"
                volume striped 2 -i 2; volume raid 2 --type raid1; volume mirror 2 --type mirror --mirrorlog core
                volume cached 8 "$a"; volume fast 16 "$a"; lv lvconvert --type cache --cachevol fast cryptview/cached
                volume slow 8 "$a"; volume fast2 8 "$a"; lv lvconvert --type writecache --cachevol fast2 cryptview/slow
                lv lvcreate -T -L 2 -V 2 -n thin --poolmetadataspare n cryptview/pool "$a"
                lv lvcreate -s -L 1 -n snap cryptview/origin "$a"; lv lvcreate -s -L 1 -n undo cryptview/merging "$a"
                lv vgchange -an cryptview; lv lvconvert --merge cryptview/undo
                losetup -d "$a" "$b"
                """);
        assertThat(run("cryptview info pv").err())
                .contains(
                        "cryptview/far has extents on another disk",
                        "cryptview/striped is striped",
                        "cryptview/raid is a RAID volume",
                        "cryptview/mirror is a mirror",
                        "cryptview/cached is a cached volume",
                        "cryptview/slow has a write cache",
                        "cryptview/thin is a thin volume",
                        "cryptview/pool is a thin pool",
                        "cryptview/snap is a snapshot",
                        "cryptview/merging has a snapshot that is being merged")
                .doesNotContain("rimage", "cvol", "snapshot0");
        String before = sh("""
                noise 1M >data; cryptview encrypt data pv --partition linear --type luks1 -d key "${quick[@]}"
                get pv 4M 3M | put pv 1M; seal pv c; cat pv c | sum
                """);
        refused(1, "cryptview/thin is a thin volume", "cryptview decrypt c out -d key --inside thin");
        refused(
                1,
                "cryptview/origin is the origin of a snapshot",
                "cryptview key add pv --partition origin -d key --new-keyfile data");
        refused(1, "cryptview/fixed read-only", "cryptview format pv --partition fixed --type luks1 -d key --force");
        assertThat(succeeds("""
                cryptview mount c m -d key --inside origin; not put m/volume.img <data; cryptview unmount m
                """).err()).contains("cryptview/origin is the origin of a snapshot");
        assertThat(succeeds("""
                cryptview mount pv m -d key --partition origin; cmp data m/volume.img
                not put m/volume.img <key; cryptview unmount m
                """).err()).contains("cryptview/origin is the origin of a snapshot");
        assertThat(sh("cat pv c | sum")).isEqualTo(before);
    }
}
