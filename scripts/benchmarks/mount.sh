# shellcheck shell=bash
# fio through each program's mount, on tmpfs. The LUKS readers get copies of one container.

head -c 512M /dev/urandom >plain
cryptview encrypt plain ours --type luks1 -c aes-xts-plain64 -s 512 -d key --pbkdf-force-iterations 1000
cp ours released.luks
cp ours qemu.luks
cp ours nbdkit.luks
mkdir bindfs bindfs.raw gocryptfs gocryptfs.raw nbdkit qemu

cryptview mount ours cryptview -d key
released mount released.luks released -d key
bindfs --xattr-none -o big_writes bindfs.raw bindfs
gocryptfs -q -init -passfile key -scryptn 10 gocryptfs.raw
gocryptfs -q -passfile key gocryptfs.raw gocryptfs 2>/dev/null
cp plain gocryptfs/volume.img
mv plain bindfs.raw/volume.img
touch qemu/volume.img
qemu-storage-daemon --object secret,id=s,file=key \
  --blockdev driver=luks,node-name=luks,key-secret=s,file.driver=file,file.filename=qemu.luks \
  --export type=fuse,id=export,node-name=luks,mountpoint=qemu/volume.img,writable=on &
nbdfuse nbdkit/volume.img --command nbdkit -s --exit-with-parent --filter=luks file nbdkit.luks passphrase=+key &
until [[ -s qemu/volume.img && -s nbdkit/volume.img ]]; do sleep 0.2; done

# Runs one job on every subject.
job() {
  local name=$1 subject rate=fio_rate
  shift
  [[ $name != "sequential read"* ]] || rate=fio_cached_rate
  for subject in $(rotated cryptview released bindfs gocryptfs qemu nbdkit); do
    [[ $name != direct* || $subject != @(qemu|nbdkit) ]] || continue
    [[ $name != "sequential write" ]] || warm_memory 700M
    sample "Through the mount, MiB/s" "$name" "$subject" \
      "$($rate --filename="$subject/volume.img" --size=512M "$@")"
  done
}

all_jobs() {
  local random=(--bs=4k --direct=1 --time_based --runtime=1)
  job "sequential read" --rw=read --bs=1M
  job "sequential write" --rw=write --bs=1M --end_fsync=1
  job "sequential read, 4 KiB at a time" --rw=read --bs=4k --size=128M
  job "direct sequential read, 4 KiB at a time" --rw=read --bs=4k --direct=1 --size=32M
  job "direct sequential read" --rw=read --bs=1M --direct=1
  job "direct sequential write" --rw=write --bs=1M --direct=1
  job "random read" --rw=randread "${random[@]}"
  job "random write" --rw=randwrite "${random[@]}"
  job "random read, 4 jobs" --rw=randread --numjobs=4 "${random[@]}"
}
each_round all_jobs
