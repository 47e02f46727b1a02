package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** An installed Linux is one tree, as its fstab says. */
@LittleCryptography
class InstallTest extends ShellTest {
    /** Makes the container c of a Btrfs with these subvolumes, each of which has its name in a file. It is mounted at m for a command. */
    private static final String BTRFS = """
            uuid=$(</proc/sys/kernel/random/uuid)
            btrfs_with() {
              truncate -s 120M image; mkfs.btrfs -q -U $uuid -L 'my disk' image >&2; mkdir m; mount -o loop image m
              for name in "${@:2}"; do mkdir -p "m/$(dirname "$name")"; btrfs -q subvolume create "m/$name"; echo "$name" >"m/$name/name"; done
              eval "$1"; umount m; seal image c
            }
            """;

    /** Makes c of a volume group whose logical volumes have these file systems. Each is mounted at m/NAME for a command. */
    private static final String LVM = """
            . "$RESOURCES/linux-disks.sh"
            lvm_with() {
              truncate -s 100M image; device=$(losetup -f --show image); offset=1
              how=(-qq --devices "$device" --driverloaded n --config 'global{activation=0} backup{backup=0 archive=0}'); vgcreate "${how[@]}" -s 1M my-vg "$device" >&2
              for one in "${@:2}"; do
                name=${one%=*}; lvcreate "${how[@]}" -an -Zn -n $name -L 24M my-vg >&2; truncate -s 24M $name.img; mkfs.${one#*=} -q -L $name $name.img >&2
                mkdir -p m/$name; mount -o loop $name.img m/$name; echo $name >m/$name/name
              done
              losetup -d "$device"; eval "$1"
              for one in "${@:2}"; do umount m/${one%=*}; put image ${offset}M <${one%=*}.img; offset=$((offset + 24)); done
              seal image c
            }
            """;

    @Test
    void fedoraInAVirtualMachinesDisk() {
        assertThat(withUsers(BTRFS + """
                fill() {
                  mkdir m/root/{etc,home,boot}; ln -s /etc/fstab m/home/absolute; ln -s ../name m/home/up
                  printf '%s\\n' '# a comment' "UUID=$uuid / btrfs subvol=root,compress=zstd:1 0 0" 'UUID=1234-5678 /boot vfat defaults 1 2' \\
                    "UUID=$uuid /home btrfs subvol=home 0 0" 'tmpfs /tmp tmpfs defaults' '/home /srv none bind' >m/root/etc/fstab
                  btrfs -q subvolume snapshot m/root m/snapshot
                }
                btrfs_with fill root home; truncate -s 140M disk; printf 'label: gpt\\nsize=1M\\n,\\n' | sfdisk -q disk; put disk 2M <c
                qemu-img convert -O qcow2 disk fedora.qcow2; chmod 000 /dev/fuse
                cv extract fedora.qcow2 out etc home -d key 2>&1 | tail -2; cat out/home/name; cv cat c home/up home/../name -d key; cv cat c home/absolute -d key | wc -l
                cv ls c -d key | xargs; cv ls c -d key --subvol / 2>&1 | xargs
                """)).isEqualTo("""
                        cryptview: following /etc/fstab: / is the subvolume root, /home is the subvolume home
                        cryptview: left out, since no volume here is known by that name: /boot (UUID=1234-5678), /srv (/home)
                        home
                        root
                        root
                        6
                        boot etc home name
                        home root snapshot""");
    }

    @Test
    void openSuseWithASnapshotAsItsRoot() {
        assertThat(withUsers(BTRFS + """
                fill() {
                  local root=m/@/.snapshots/1/snapshot; mkdir -p $root/{etc,.snapshots,'my home',usr/local}; btrfs subvolume set-default $root
                  printf '/dev/mapper/cr_root %s\\r\\n' '/ btrfs defaults' '/my\\040home/ btrfs subvol=/@/home' '/.snapshots btrfs subvol=/@/.snapshots' >$root/etc/fstab
                  echo "LABEL=my\\\\040disk /usr/local btrfs subvolid=$(btrfs inspect-internal rootid m/@/usr/local)" >>$root/etc/fstab
                  mkdir m/@/.snapshots/2; btrfs -q subvolume snapshot $root m/@/.snapshots/2/snapshot
                }
                btrfs_with fill @ @/home @/usr/local @/.snapshots @/.snapshots/1/snapshot
                cv cat c name 'my home/name' usr/local/name .snapshots/2/snapshot/name -d key 2>said; not grep 'only the default' said; cv extract c out -d key
                """))
                .isEqualTo("@/.snapshots/1/snapshot\n@/home\n@/usr/local\n@/.snapshots/1/snapshot");
    }

    @Test
    void rhelsAndUbuntusLogicalVolumes() {
        assertThat(withUsers(LVM + """
                fill() {
                  mkdir m/root/{etc,home,var} m/var/log; cp -r m/root/etc m/home
                  printf '%s\\n' '/dev/mapper/my--vg-root / xfs defaults' 'LABEL="log" /var/log ext4 defaults' "UUID=$(blkid -po value -s UUID home.img) /home xfs defaults" \\
                    '/dev/my-vg/var /var ext4 defaults' '/dev/my-vg/swap none swap sw' | tee m/home/etc/fstab >m/root/etc/fstab
                }
                lvm_with fill root=xfs home=xfs var=ext4 log=ext2
                cv cat c name home/name var/name var/log/name var/log/../../name -d key 2>&1; cv cat c name --inside home -d key 2>&1
                printf X | put image $((25 * 1048576 + 200)); seal image c; not cv extract c out -d key 2>&1 | tail -1; cat out/var/name; test ! -e out/home
                """))
                .startsWith("""
                        cryptview: following /etc/fstab: / is my-vg/root, /home is my-vg/home, /var is my-vg/var, /var/log is my-vg/log
                        root
                        home
                        var
                        log
                        root
                        home
                        """)
                .endsWith(
                        "out/home: the volume that belongs there cannot be opened: the file system is damaged: its superblock does not match its checksum\nvar");
    }

    @Test
    void withoutOneInstallTheVolumesAreListed() {
        assertThat(withUsers(LVM + """
                fill() { for name in one two; do mkdir m/$name/etc; echo "LABEL=$name / ext4 defaults" >m/$name/etc/fstab; done; }
                lvm_with fill one=ext4 two=ext4; cv ls c -d key 2>&1; not cv cat c name -d key 2>&1
                """))
                .containsSubsequence("2 systems are installed", "my-vg/one  24 MiB  ext4", "has several file systems");
    }

    @Test
    void theBackupOfAnotherSystemIsNoInstall() {
        assertThat(withUsers(BTRFS + """
                btrfs_with 'mkdir m/root/etc; echo "UUID=aaaaaaaa-89ab-4def-8123-456789abcdef / btrfs subvol=root" >m/root/etc/fstab' root photos; cv ls c -d key 2>&1
                """)).isEqualTo("photos\nroot");
    }

    @Test
    void norIsACopyOfAnFstabThatNamesNothingHere() {
        assertThat(withUsers(LVM + """
                fill() { mkdir m/{one,two}/etc; echo '/dev/sda2 / ext4 defaults' >m/one/etc/fstab; echo 'nas:/x /srv nfs' >m/two/etc/fstab; }
                lvm_with fill one=ext4 two=ext4; cv ls c -d key 2>&1
                """)).contains("my-vg/one  24 MiB  ext4").doesNotContain("installed");
    }

    @Test
    void aVolumeWithoutItsSignatureDoesNotPassForAnEmptyFolder() {
        assertThat(withUsers(LVM + """
                fill() { mkdir m/root/{etc,home}; printf '%s\\n' '/dev/my-vg/root / ext4' '/dev/my-vg/home /home ext4' >m/root/etc/fstab; }
                lvm_with fill root=ext4 home=ext4; head -c 4096 /dev/zero | put image 25M; seal image c; not cv ls c home -d key 2>&1
                """))
                .contains(
                        "to be had with --inside: my-vg/home",
                        "cannot be opened: the volume holds nothing recognisable");
    }

    @Test
    void aRootIsFoundAfterARollbackAmongManySnapshots() {
        assertThat(withUsers(BTRFS + """
                fill() {
                  mkdir m/@/etc; echo "UUID=$uuid / btrfs subvol=@" >m/@/etc/fstab; for n in $(seq 70); do btrfs -q subvolume snapshot m/@ m/$n; done
                  mv m/@ m/old; btrfs -q subvolume snapshot m/70 m/@; echo new >m/@/name
                }
                btrfs_with fill @; cv cat c name -d key
                """)).isEqualTo("new");
    }
}
