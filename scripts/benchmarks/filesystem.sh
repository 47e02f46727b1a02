# shellcheck shell=bash disable=SC2154 # scripts/bench sets the variables.
# ext4 on a loop device over the mount, with the container on tmpfs and on a real disk.

mkdir tree
for copy in $(seq 8); do cp -R "$root"/*/src "$(mkdir "tree/$copy" && echo "tree/$copy")"; done

copy_tree() {
  cp -R tree "$1/tree"
  find "$1/tree" -type f -exec sync {} +
}

# The daemon's processor time in seconds, for each GiB that a fio job moves.
cost_of() {
  local before
  before=$(cpu_seconds "$1")
  fio_rate --filename="$2" --rw="$3" --bs=1M --size=1G >/dev/null
  awk "BEGIN {print $(cpu_seconds "$1") - $before}"
}

filesystem_round() {
  local subject fs
  for subject in cryptview bindfs; do
    fs=$place/$subject.fs
    sample "$table" "write a large file, MiB/s" $subject \
      "$(fio_rate --filename="$fs/large" --rw=write --bs=1M --size=768M --end_fsync=1)"
    sync && echo 1 >/proc/sys/vm/drop_caches
    sample "$table" "read it, MiB/s" $subject "$(fio_rate --filename="$fs/large" --rw=read --bs=1M --size=768M)"
    sample "$table" "copy a source tree with fsync, files/s" $subject \
      "$(awk "BEGIN {print $(find tree -type f | wc -l) / $(seconds copy_tree "$fs")}")"
    rm -r "$fs/large" "$fs/tree"
  done
}

# One client fills the cache and syncs, again and again, while another reads. The mount has no file system here.
cost_round() {
  local subject file pid syncer reads=(--rw=randread --bs=4k --direct=1 --size=16M --time_based --runtime=2)
  for subject in cryptview bindfs; do
    file=$place/$subject/volume.img
    pid=${daemons[$subject]}
    sample "$table" "daemon's CPU time to write, s/GiB" $subject "$(cost_of "$pid" "$file" write)"
    sample "$table" "daemon's CPU time to read, s/GiB" $subject "$(cost_of "$pid" "$file" read)"
    [[ $place == "$disk" ]] || continue
    sync
    sample "$table" "random reads, MiB/s" $subject "$(fio_rate --filename="$file" "${reads[@]}")"
    fio_rate --filename="$file" --rw=write --offset=16M --bs=1M --fsync=64 --time_based --runtime=3 >/dev/null &
    syncer=$!
    sample "$table" "the same beside a writer that syncs, MiB/s" $subject "$(fio_rate --filename="$file" "${reads[@]}")"
    wait $syncer
  done
}

declare -A daemons
for place in "$work" "$disk"; do
  table="ext4 on a loop device, on $([[ $place == "$work" ]] && echo tmpfs || echo a disk)"
  mkdir "$place"/bindfs{,.raw,.fs} "$place/cryptview.fs"
  cryptview format "$place/container" --size 1G --type luks1 -d key --pbkdf-force-iterations 1000
  cryptview mount "$place/container" "$place/cryptview" -d key
  daemons[cryptview]=$(daemon_of "$place/cryptview")
  truncate -s 1G "$place/bindfs.raw/volume.img"
  bindfs -f --xattr-none -o big_writes "$place/bindfs.raw" "$place/bindfs" &
  daemons[bindfs]=$!
  until [[ -e $place/bindfs/volume.img ]]; do sleep 0.1; done
  each_round cost_round
  for subject in cryptview bindfs; do
    mkfs.ext4 -qF -E nodiscard "$place/$subject/volume.img"
    mount -o loop "$place/$subject/volume.img" "$place/$subject.fs"
  done
  each_round filesystem_round
done
