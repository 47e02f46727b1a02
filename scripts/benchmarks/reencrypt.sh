# shellcheck shell=bash disable=SC2154 # scripts/bench sets the variables.
# A new volume key for 1 GiB, beside cryptsetup's offline re-encryption of the same file. The key slots cost nothing.

quick=(-d key --pbkdf pbkdf2 --pbkdf-force-iterations 1000)
head -c 1G /dev/urandom >plain

# $1 names the row, and $2 is the container.
reencrypt_round() {
  local subject command
  for subject in $(rotated cryptview cryptsetup released); do
    command=(cryptview reencrypt --force)
    [[ $subject != released ]] || command[0]=$released/bin/cryptview
    [[ $subject != cryptsetup ]] || command=(cryptsetup reencrypt -q --force-offline-reencrypt --disable-locks)
    dd of="$2" oflag=nocache conv=notrunc,fdatasync count=0 status=none
    warm_memory 1200M
    sample "Re-encrypting 1 GiB" "$1, MiB/s" "$subject" \
      "$(awk "BEGIN {print 1024 / $(seconds /usr/bin/time -f %M -o peak "${command[@]}" "$2" "${quick[@]}")}")"
    sample "Re-encrypting 1 GiB" "peak resident memory, MiB" "$subject" "$(($(<peak) / 1024))"
  done
}

for sector in 512 4096; do
  cryptview encrypt plain "$disk/container" "${quick[@]}" --sector-size $sector --force
  each_round reencrypt_round "on a disk, sectors of $sector bytes" "$disk/container"
  cryptview decrypt "$disk/container" - -d key | cmp - plain
done
