# shellcheck shell=bash
# Volumes that notice tampering, beside gocryptfs, which does too. All lie on tmpfs.

head -c 512M /dev/urandom >plain
quick=(-d key --pbkdf pbkdf2 --pbkdf-force-iterations 1000)
cryptview encrypt plain gcm.luks "${quick[@]}" --integrity aead 2>/dev/null
cryptview encrypt plain xts.luks "${quick[@]}" --integrity hmac-sha256
cp gcm.luks released.luks
cryptview mount gcm.luks aes-gcm-random -d key
released mount released.luks released -d key
cryptview mount xts.luks aes-xts-random -d key
mkdir gocryptfs gocryptfs.raw
gocryptfs -q -init -passfile key -scryptn 10 gocryptfs.raw
gocryptfs -q -passfile key gocryptfs.raw gocryptfs 2>/dev/null
cp plain gocryptfs/volume.img

integrity_job() {
  local subject rate=fio_rate
  [[ $1 != *read ]] || rate=fio_cached_rate
  for subject in $(rotated aes-gcm-random gocryptfs aes-xts-random released); do
    [[ $1 != sequential* ]] || warm_memory 700M
    sample "With integrity, MiB/s" "$1" "$subject" "$($rate --filename="$subject/volume.img" --size=512M "${@:2}")"
  done
}

integrity_round() {
  integrity_job "sequential read" --rw=read --bs=1M
  integrity_job "sequential write" --rw=write --bs=1M --end_fsync=1
  integrity_job "random write" --rw=randwrite --bs=4k --direct=1 --time_based --runtime=1
  integrity_job "random write, 16 deep" --rw=randwrite --bs=4k --direct=1 --ioengine=libaio --iodepth=16 --time_based --runtime=1
}
each_round_thrice integrity_round

sample "The daemon" "peak resident memory, MiB" aes-gcm-random \
  "$(awk '/VmHWM/ {print $2 / 1024}' "/proc/$(daemon_of aes-gcm-random)/status")"
