# shellcheck shell=bash
# An ordinary user's vault, beside that user's gocryptfs. Both lie on the disk.
# shellcheck disable=SC2154 # scripts/bench sets root, work and disk.

# In the benchmark's own mount namespace, every user has FUSE, as on a desktop.
mkdir devices
mount -t tmpfs none devices
mknod -m 666 devices/fuse c 10 229
mount --bind devices/fuse /dev/fuse
mkdir -p "$disk/home/installed/bin"
cp "$root/bin/cryptview" "$disk/home/installed/bin"
cp -a "$root/fuse-mount/target/lib" "$disk/home/installed"
cp key "$disk/home"
chmod 755 "$work" "$disk"
cd "$disk/home" || exit
mkdir tree
for folder in $(seq 100); do
  mkdir "tree/$folder"
  for file in $(seq 30); do head -c $((file * 500)) /dev/urandom >"tree/$folder/$file"; done
done
tar -cf tree.tar tree
chown -R nobody .

as_user() { setpriv --reuid=nobody --regid=nogroup --clear-groups env HOME="$PWD" XDG_STATE_HOME= XDG_RUNTIME_DIR= "$@"; }
users_vault() {
  as_user installed/bin/cryptview create "$1.luks" --size "$2" -d key --pbkdf pbkdf2 --pbkdf-force-iterations 1000 2>/dev/null
  as_user installed/bin/cryptview open "$1.luks" "$1" -d key 2>/dev/null
}
users_fio() { as_user fio --name=job --minimal "${@:2}" | awk -F';' "{print $1}"; }

# Prints how many of so many things a command does in a second.
per_second() { awk "BEGIN {print $1 / $(seconds as_user "${@:2}")}"; }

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

# Makes the empty files with the numbers $2 to $3 in the folder $1.
touch_files="seq -f \"\$0/file-%07.0f\" \"\$1\" \"\$2\" | xargs touch"
folder_round() {
  local files
  for files in $(rotated 100000 10000); do
    as_user mkdir cryptview/folder
    as_user sh -c "$touch_files" cryptview/folder 1 "$files"
    sample "In a large folder" "new files a second" "$files files" \
      "$(per_second 5000 sh -c "$touch_files" cryptview/folder $((files + 1)) $((files + 5000)))"
    as_user rm -r cryptview/folder
  done
}
each_round folder_round
as_user installed/bin/cryptview close cryptview

users_vault large 1T
for folder in $(seq 100); do
  as_user mkdir "large/$folder"
  as_user sh -c "$touch_files" "large/$folder" 1 10000
done
echo 2 >/proc/sys/vm/drop_caches
as_user du -s large >/dev/null
pid=$(as_user installed/bin/cryptview status large | awk '$1 == "pid" {print $2}')
sample "The daemon" "peak resident memory, MiB" "1T and a million files" "$(awk '/VmHWM/ {print $2 / 1024}' "/proc/$pid/status")"
as_user installed/bin/cryptview close large
umount /dev/fuse
