# shellcheck shell=bash
# An ordinary user's vault, beside that user's gocryptfs and a vault of the last release. All lie on the disk.
# shellcheck disable=SC2154 # scripts/bench sets root, work and disk.

# shellcheck source=scripts/lib/ordinary-user.sh
. "$root/scripts/lib/ordinary-user.sh"

users_vault cryptview 4G
as_user old/bin/cryptview create released.luks --size 4G -d key --pbkdf pbkdf2 --pbkdf-force-iterations 1000 2>/dev/null
as_user old/bin/cryptview open released.luks released -d key 2>/dev/null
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
  }
  as_user rm "$subject/large"
}

rootless_round() {
  local subject
  for subject in $(rotated cryptview gocryptfs released); do
    large_file
    sleep 1
    sync
  done
}
each_round_thrice rootless_round
as_user fusermount -u gocryptfs
as_user old/bin/cryptview close released

each_round folder_round "In a large folder" cryptview 100000 10000 5000
as_user installed/bin/cryptview close cryptview

users_vault large 1T
a_million_files as_user large
peak_memory "ext4: 1T and a million files" large
umount /dev/fuse
