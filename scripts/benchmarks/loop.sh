# shellcheck shell=bash
# ext4 through --fs, beside ext4 on a loop device with no FUSE and no cipher. All lie on tmpfs.

truncate -s 1G bare.img
mkfs.ext4 -q -b 4096 -E nodiscard,lazy_itable_init=0,lazy_journal_init=0 bare.img
for subject in cryptview released; do
  cryptview encrypt bare.img $subject.luks -d key --pbkdf pbkdf2 --pbkdf-force-iterations 1000
  $subject mount $subject.luks $subject.open -d key --fs $subject 2>/dev/null
done
mkdir bare
mount -o loop bare.img bare
for subject in cryptview bare released; do
  fio_rate --filename=$subject/file --rw=write --bs=4M --size=768M --end_fsync=1 >/dev/null
done

loop_job() {
  local subject rate=fio_cached_rate
  [[ $1 != direct* ]] || rate=fio_rate
  for subject in $(rotated cryptview bare released); do
    sample "ext4 through --fs, MiB/s" "$1" "$subject" "$($rate --filename="$subject/file" --size=768M "${@:2}")"
  done
}

loop_round() {
  loop_job "1 MiB reads" --rw=read --bs=1M
  loop_job "direct 4 MiB writes" --rw=write --bs=4M --direct=1 --loops=2
  loop_job "direct 4 KiB reads, 16 deep" --rw=randread --bs=4k --direct=1 --ioengine=libaio --iodepth=16 \
    --time_based --runtime=1
}
each_round_thrice loop_round
