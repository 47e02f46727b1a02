# shellcheck shell=bash
# Reading 256 MiB of an Elephant-256 volume through each program's mount, on tmpfs.

truncate -s 256M zeros
run_tool org.cryptview.it.BitLockerVolume zeros elephant volume >key
cp volume copy
mkdir dislocker
cryptview mount volume cryptview -r -d key
released mount volume released -r -d key
dislocker-fuse -r -V copy "-p$(cat key)" -- dislocker

elephant_round() {
  local file
  for file in $(rotated {cryptview,released}/volume.img dislocker/dislocker-file); do
    sample "BitLocker, MiB/s" "Elephant-256, sequential read" "${file%/*}" \
      "$(fio_cached_rate --filename="$file" --readonly --rw=read --bs=1M)"
  done
}
each_round elephant_round
