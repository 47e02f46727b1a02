# shellcheck shell=bash
# An ordinary user reads Btrfs and XFS, beside the same files in ext4. The kernel has written them, and all lie on the disk.
# shellcheck disable=SC2154 # scripts/bench sets root, work and disk.

# shellcheck source=scripts/lib/ordinary-user.sh
. "$root/scripts/lib/ordinary-user.sh"

head -c 512M /dev/urandom >large
# Programs and libraries, which zstd packs as it does an installed system.
{ tar -cf - -C /usr bin lib 2>/dev/null || true; } | head -c 256M >programs
zstd -q -3 programs
mkdir kernel
for type in ext4 btrfs xfs; do
  truncate -s 3G image
  # By default XFS has sectors of 512 bytes, and so would its container, where the other two get 4096.
  if [[ $type == xfs ]]; then mkfs.xfs -q -s size=4096 image; else "mkfs.$type" -q image >/dev/null; fi
  mount -o loop image kernel
  cp -r large tree kernel
  for files in 10000 100000; do
    mkdir "kernel/of-$files"
    sh -c "$touch_files" "kernel/of-$files" 1 "$files"
  done
  [[ $type == ext4 ]] || a_million_files env kernel
  if [[ $type == btrfs ]]; then
    mount -o remount,compress-force=zstd kernel
    cp programs kernel
  fi
  chown nobody kernel
  umount kernel
  as_user installed/bin/cryptview encrypt image "$type.luks" -d key --pbkdf pbkdf2 --pbkdf-force-iterations 1000 2>/dev/null
  rm image
done
for type in ext4 btrfs xfs; do
  as_user installed/bin/cryptview open "$type.luks" "$type" -d key --read-only 2>/dev/null
done
as_user cmp programs btrfs/programs

# shellcheck disable=SC2016 # That is awk's field.
second_read() {
  warm_memory 1500M
  users_fio 0 --readonly --filename="$1" --bs=1M --rw=read >/dev/null
  users_fio '$7 / 1024' --readonly --filename="$1" --bs=1M --rw=read
}

# The kernel forgets the files before each step, so that it has to ask the daemon.
forget() { echo 2 >/proc/sys/vm/drop_caches; }

linux_round() {
  local type files
  for type in $(rotated btrfs xfs ext4); do
    large=$(second_read "$type/large")
    forget
    packing=$(per_second 3000 sh -c "tar -cf - -C $type tree | wc -c")
    printf -v "$type" '%s %s' "$large" "$packing"
  done
  for type in btrfs xfs; do
    sample "$type without root" "a large read, MiB/s" "$type" "${!type% *}"
    sample "$type without root" "a large read, MiB/s" ext4 "${ext4% *}"
    sample "$type without root" "packing 3,000 small files, files/s" "$type" "${!type#* }"
    sample "$type without root" "packing 3,000 small files, files/s" ext4 "${ext4#* }"
    for files in $(rotated 100000 10000); do
      seq -f "$type/of-$files/file-%07.0f" "$files" | shuf -n 5000 --random-source=large >names
      forget
      sample "Look-ups a second in a large folder" "$type" "$files files" "$(per_second 5000 sh -c 'xargs stat -c %s <names >/dev/null')"
    done
  done
  sample "zstd, MiB/s" "256 MiB of programs" btrfs "$(second_read btrfs/programs)"
  sample "zstd, MiB/s" "256 MiB of programs" "zstd -d" "$(per_second 256 zstd -q -d -f programs.zst -o /dev/null)"
}
each_round_thrice linux_round

as_user installed/bin/cryptview close ext4
peak_memory "Btrfs with a million files" btrfs
peak_memory "XFS with a million files" xfs
umount /dev/fuse
