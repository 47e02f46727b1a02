# shellcheck shell=bash disable=SC2154 # scripts/bench sets the variables.
# Everyday work with the container on a real disk: on volume.img, on ext4 under 'mount -o loop', and through FUSE drivers.

subjects=(cryptview released)
table="On a disk"
mkdir tree
cp -R "$root"/*/src tree
files=$(find tree -type f | wc -l)

copy_tree() {
  cp -R tree "$1/tree"
  find "$1/tree" -type f -exec sync {} +
}

# GiB that a fio job moves for each second of the daemon's processor time.
yield_of() {
  local before
  warm_memory 1G
  before=$(cpu_seconds "$1")
  fio_rate --filename="$2" --rw="$3" --bs=1M --size=512M >/dev/null
  awk "BEGIN {print 0.5 / ($(cpu_seconds "$1") - $before)}"
}

# One client fills the cache and syncs, again and again, while another reads.
file_round() {
  local subject file pid syncer reads=(--rw=randread --bs=4k --direct=1 --size=16M --time_based --runtime=1)
  for subject in $(rotated "${subjects[@]}"); do
    file=$disk/$subject/volume.img
    pid=$(daemon_of "$disk/$subject")
    sample "$table" "GiB written for a second of the daemon's CPU" "$subject" "$(yield_of "$pid" "$file" write)"
    sample "$table" "GiB read for one" "$subject" "$(yield_of "$pid" "$file" read)"
    sync
    fio_rate --filename="$file" --rw=write --offset=16M --bs=1M --fsync=64 --time_based --runtime=2 >/dev/null &
    syncer=$!
    sample "$table" "random reads beside a writer that syncs, MiB/s" "$subject" "$(fio_rate --filename="$file" "${reads[@]}")"
    wait $syncer
  done
}

# $1 names the driver, and $2 is the size of the large file.
files_round() {
  local subject fs
  for subject in $(rotated "${subjects[@]}"); do
    fs=$disk/$subject.fs
    warm_memory 1G
    sample "$table" "$1: write a large file, MiB/s" "$subject" \
      "$(fio_rate --filename="$fs/large" --rw=write --bs=1M --size="$2" --fallocate=none --end_fsync=1)"
    fio_rate --filename="$disk/$subject/volume.img" --rw=read --size=4K >/dev/null
    warm_memory 1G
    sample "$table" "$1: read it, MiB/s" "$subject" "$(fio_rate --filename="$fs/large" --rw=read --bs=1M --size="$2")"
    sample "$table" "$1: copy a tree with fsync, files/s" "$subject" "$(awk "BEGIN {print $files / $(seconds copy_tree "$fs")}")"
    rm -r "$fs/large" "$fs/tree"
  done
}

# Makes a file system with the command $3, mounts it with $4, and measures it.
measure_driver() {
  local subject
  for subject in "${subjects[@]}"; do
    $3 "$disk/$subject/volume.img" >/dev/null 2>&1
    $4 "$disk/$subject/volume.img" "$disk/$subject.fs" >/dev/null
  done
  each_round_thrice files_round "$1" "$2"
  umount "$disk"/*.fs
  sleep 1
}

for subject in "${subjects[@]}"; do
  mkdir "$disk/$subject.fs"
  cryptview format "$disk/$subject.luks" --size 1G --type luks1 -d key --pbkdf-force-iterations 1000
  $subject mount "$disk/$subject.luks" "$disk/$subject" -d key
done
each_round file_round
measure_driver "mount -o loop" 384M "mkfs.ext4 -qF -E nodiscard" "mount -o loop"
measure_driver ntfs-3g 8M "mkntfs -qFf" ntfs-3g
