# shellcheck shell=bash
# exFAT and NTFS for an ordinary user. The peers have unencrypted images, and root mounts them. All lie on the disk.
# shellcheck disable=SC2154,SC2016 # scripts/bench sets the variables, and $7 and $48 are awk's fields.
# shellcheck source=scripts/lib/ordinary-user.sh
. "$root/scripts/lib/ordinary-user.sh"
for_user=allow_other,uid=65534,gid=65534
large=(--size=512M --bs=1M --fallocate=none)

large_read() {
  users_fio 0 --filename="$subject/large" "${large[@]}" --rw=read --readonly >/dev/null
  sample "$1" "a large read, MiB/s" "$subject" "$(users_fio '$7 / 1024' --filename="$subject/large" "${large[@]}" --rw=read --readonly)"
}

exfat_round() {
  local subject
  for subject in $(rotated cryptview exfat-fuse); do
    warm_memory 1500M
    sample exFAT "a large write with fsync, MiB/s" "$subject" \
      "$(users_fio '$48 / 1024' --filename="$subject/large" "${large[@]}" --rw=write --end_fsync=1)"
    large_read exFAT
    sample exFAT "copying 3,000 small files, files/s" "$subject" "$(per_second 3000 cp -r tree "$subject")"
    as_user rm -r "$subject/large" "$subject/tree"
    sleep 1
    sync
  done
}
users_vault cryptview 4G --fs-type exfat
truncate -s 4G exfat.img && mkfs.exfat exfat.img >/dev/null && mkdir exfat-fuse
device=$(losetup -f --show exfat.img)
mount.exfat-fuse -o $for_user "$device" exfat-fuse >/dev/null
losetup -d "$device"
each_round_thrice exfat_round
umount exfat-fuse
each_round folder_round "In a large folder of exFAT" cryptview 20000 2000 2000
as_user installed/bin/cryptview close cryptview
rm cryptview.luks exfat.img

# Makes the NTFS $1 of the size $2, and runs a command while ntfs-3g has it at "ntfs-3g".
make_ntfs() {
  truncate -s "$2" "$1" && mkntfs -qFf "$1" 2>/dev/null && mkdir -p ntfs-3g
  ntfs-3g -o no_detach,big_writes "$1" ntfs-3g >/dev/null 2>&1 &
  until mountpoint -q ntfs-3g; do sleep 0.1; done
  "${@:3}"
  umount ntfs-3g
  wait $!
}
tree_and_large_file() { cp -r tree ntfs-3g && head -c "$1" /dev/urandom >ntfs-3g/large; }
open_encrypted() {
  as_user installed/bin/cryptview encrypt "$1" "$2.luks" -d key --pbkdf pbkdf2 --pbkdf-force-iterations 1000 --force 2>/dev/null
  as_user installed/bin/cryptview open "$2.luks" "$2" -d key -r 2>/dev/null
}

ntfs_round() {
  local subject
  for subject in $(rotated cryptview ntfs-3g); do
    warm_memory 1500M
    large_read NTFS
    echo 2 >/proc/sys/vm/drop_caches
    sample NTFS "packing 3,000 small files, files/s" "$subject" "$(per_second 3000 sh -c "tar -cf - -C $subject tree | wc -c")"
  done
}
make_ntfs ntfs.img 700M tree_and_large_file 512M
open_encrypted ntfs.img cryptview
ntfs-3g -o ro,$for_user ntfs.img ntfs-3g
each_round_thrice ntfs_round
umount ntfs-3g
as_user installed/bin/cryptview close cryptview
rm cryptview.luks ntfs.img

# Each is timed from the locked volume to the copy.
by_cryptview() { as_user installed/bin/cryptview extract bitlocker.img copy -d recovery; }
by_dislocker() {
  dislocker-fuse -r -V bitlocker.img "-p$(cat recovery)" -- dislocker && ntfs-3g -o ro,$for_user dislocker/dislocker-file ntfs-3g &&
    as_user cp -r ntfs-3g copy
}
extract_round() {
  local subject
  for subject in $(rotated cryptview dislocker); do
    warm_memory 1G
    sample "From NTFS in BitLocker" "extracting 3,000 small files and one of 512 MiB, files/s" "$subject" \
      "$(awk "BEGIN {print 3001 / $(seconds "by_$subject")}")"
    [[ $subject == cryptview ]] || { umount ntfs-3g && sleep 0.5 && umount dislocker; }
    diff -r tree copy/tree && rm -r copy && sync
  done
}
make_ntfs ntfs.img 600M tree_and_large_file 512M
truncate -s +1M ntfs.img
run_tool org.cryptview.it.BitLockerVolume ntfs.img xts bitlocker.img >recovery
mkdir dislocker
each_round extract_round
rm ntfs.img bitlocker.img
umount /dev/fuse
