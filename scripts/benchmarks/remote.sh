# shellcheck shell=bash disable=SC2154 # Each call sets the folder and the table.
# volume.img of a container on an NBD server that takes 2 ms a request, and in a qcow2 image, beside qemu's own LUKS driver
# on the same kind of source. "server" is fio's own NBD client on such a server, with no FUSE and no cipher. All lie on tmpfs.

head -c 512M /dev/urandom | cryptview encrypt - container --type luks1 -d key --pbkdf-force-iterations 1000

# Shows a container through qemu. $1 names the folder, and $2 has the options of its source.
qemu_mount() {
  mkdir "$1" && touch "$1/volume.img"
  qemu-storage-daemon --object secret,id=s,file=key --blockdev "driver=luks,node-name=luks,key-secret=s,$2" \
    --export "type=fuse,id=export,node-name=luks,mountpoint=$1/volume.img,writable=on" &
  until [[ -s $1/volume.img ]]; do sleep 0.2; done
}

mkdir nbd qcow2
for subject in cryptview qemu server released; do
  cp container $subject.luks
  qemu-img convert -f raw -O qcow2 container $subject.qcow2
  nbdkit -f -U nbd/$subject.socket -P $subject.pid --filter=delay file $subject.luks rdelay=2ms wdelay=2ms &
  until [[ -s $subject.pid ]]; do sleep 0.1; done
done
qemu-nbd --persistent --socket="$PWD/qcow2/server.socket" --format=qcow2 server.qcow2 &
for subject in cryptview released; do
  $subject mount "nbd+unix:///?socket=nbd/$subject.socket" nbd/$subject -d key
  $subject mount $subject.qcow2 qcow2/$subject -d key
done
qemu_mount nbd/qemu file.driver=nbd,file.server.type=unix,file.server.path=nbd/qemu.socket
qemu_mount qcow2/qemu file.driver=qcow2,file.file.driver=file,file.file.filename=qemu.qcow2

remote_job() {
  local subject target rate=fio_rate
  [[ $1 != "1 MiB reads" ]] || rate=fio_cached_rate
  for subject in $(rotated cryptview qemu server released); do
    target=(--filename="$folder/$subject/volume.img")
    [[ $subject != server ]] || target=(--ioengine=nbd --uri="nbd+unix:///?socket=$folder/server.socket" --iodepth=16)
    warm_memory 600M
    sample "$table" "$1" "$subject" "$($rate --size=512M --runtime=1 "${@:2}" "${target[@]}" | tail -1)"
  done
}

small=(--bs=4k --direct=1 --ioengine=libaio --iodepth=16 --time_based)
remote_round() {
  remote_job "1 MiB reads" --rw=read --bs=1M
  remote_job "direct 4 MiB writes" --rw=write --bs=4M --direct=1
  remote_job "direct 4 KiB reads, 16 deep" --rw=randread "${small[@]}"
  remote_job "the same with 30% writes" --rw=randrw --rwmixwrite=30 "${small[@]}"
}
folder=nbd table="NBD at 2 ms, MiB/s" each_round_thrice remote_round
folder=qcow2 table="qcow2, MiB/s" each_round_thrice remote_round

cryptview unmount nbd/cryptview
cryptview unmount nbd/released
decrypt_round() {
  local subject command
  for subject in $(rotated cryptview qemu released); do
    command=("$subject" decrypt "nbd+unix:///?socket=nbd/$subject.socket" plain -d key)
    [[ $subject != qemu ]] || command=(qemu-img convert --object "secret,id=s,file=key" -O raw --image-opts
      "driver=luks,key-secret=s,file.driver=nbd,file.server.type=unix,file.server.path=nbd/qemu.socket" plain)
    warm_memory 600M
    sample "NBD at 2 ms, MiB/s" "decrypt, with its start" "$subject" "$(awk "BEGIN {print 512 / $(seconds "${command[@]}")}")"
    rm plain
  done
}
each_round decrypt_round
