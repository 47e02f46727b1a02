# shellcheck shell=bash
# An ordinary user's vault, beside that user's gocryptfs. Both lie on the disk.
# shellcheck disable=SC2154 # scripts/bench sets root, work and disk.

# shellcheck source=scripts/lib/ordinary-user.sh
. "$root/scripts/lib/ordinary-user.sh"

users_vault cryptview 4G
as_user mkdir gocryptfs gocryptfs.raw
as_user gocryptfs -q -init -passfile key -scryptn 10 gocryptfs.raw
as_user gocryptfs -q -passfile key gocryptfs.raw gocryptfs 2>/dev/null

large_file() {
  local job=(--filename="$subject/large" --size=512M --bs=1M --fallocate=none)
  warm_memory 1500M
  # shellcheck disable=SC2016 # These are awk's fields.
  {
    sample "Without root" "a large write with fsync, MiB/s" "$subject" "$(users_fio '$48 / 1024' "${job[@]}" --rw=write --end_fsync=1)"
    users_fio 0 "${job[@]}" --rw=read >/dev/null
    sample "Without root" "a large read, MiB/s" "$subject" "$(users_fio '$7 / 1024' "${job[@]}" --rw=read)"
    sample "Without root" "synced writes of 4 KiB, a second" "$subject" \
      "$(users_fio '$49' --filename="$subject/log" --size=64M --bs=4k --fallocate=none --rw=write --fsync=1 --runtime=1)"
  }
  as_user rm "$subject/large" "$subject/log"
}

# The kernel forgets the files between the steps, so that each has to ask the daemon.
small_files() {
  sample "Without root" "unpacking 3,000 small files, files/s" "$subject" "$(per_second 3000 tar -xf tree.tar -C "$subject")"
  sync && echo 2 >/proc/sys/vm/drop_caches
  sample "Without root" "packing them, files/s" "$subject" "$(per_second 3000 sh -c "tar -cf - -C $subject tree | wc -c")"
  echo 2 >/proc/sys/vm/drop_caches
  sample "Without root" "rm -r, files/s" "$subject" "$(per_second 3000 rm -r "$subject/tree")"
}

rootless_round() {
  local subject
  for subject in $(rotated cryptview gocryptfs); do
    large_file
    small_files
    sleep 1
    sync
  done
}
each_round_thrice rootless_round
as_user fusermount -u gocryptfs

each_round folder_round "In a large folder" cryptview 100000 10000 5000
as_user installed/bin/cryptview close cryptview

users_vault large 1T
a_million_files as_user large
peak_memory "ext4: 1T and a million files" large
umount /dev/fuse
