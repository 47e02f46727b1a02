# shellcheck shell=bash disable=SC2154 # scripts/bench sets the variables.
# NTFS through ntfs-3g under 'open', beside ntfs-3g with big_writes on an unencrypted file. All lie on a disk. Without a loop
# device it is as an ordinary user has it. ntfs-3g ignores big_writes below 4 GiB.

ntfs_round() {
  local subject
  for subject in $(rotated cryptview unencrypted); do
    warm_memory 1G
    sample "Through ntfs-3g, MiB/s" "$1: a large write" "$subject" \
      "$(fio_rate --filename="$disk/$subject/large" --rw=write --bs=1M --size=256M --fallocate=none --end_fsync=1 --runtime=3)"
    rm "$disk/$subject/large"
  done
}

# $1 names the row, $2 is the volume's size, and the rest are options of 'open'.
measure_ntfs() {
  cryptview format "$disk/luks" --size "$2" -d key --pbkdf pbkdf2 --pbkdf-force-iterations 1000
  cryptview mount "$disk/luks" new -d key
  truncate -s "$2" "$disk/plain"
  for volume in new/volume.img "$disk/plain"; do mkntfs -qFf "$volume" >/dev/null 2>&1; done
  cryptview unmount new
  cryptview open "$disk/luks" "$disk/cryptview" -d key "${@:3}"
  mkdir "$disk/unencrypted"
  ntfs-3g -o big_writes "$disk/plain" "$disk/unencrypted"
  each_round_thrice ntfs_round "$1"
  cryptview close "$disk/cryptview"
  reset
}
measure_ntfs "8 GiB" 8G --driver ntfs-3g
measure_ntfs "8 GiB, on a loop device" 8G
measure_ntfs "1 GiB" 1G --driver ntfs-3g
