# shellcheck shell=bash
# volume.img of a container in a file that takes 2 ms a request, and few at once, beside that file itself. Nothing tells the daemon that it is slow.

head -c 512M /dev/urandom | cryptview encrypt - container --type luks1 -d key --pbkdf-force-iterations 1000
mkdir bare && touch bare/volume.img
nbdfuse bare/volume.img --command nbdkit -s --exit-with-parent --filter=delay file container rdelay=2ms &
until [[ -s bare/volume.img ]]; do sleep 0.2; done
for subject in cryptview released; do $subject mount bare/volume.img $subject -r -d key; done

slow_round() {
  local subject
  for subject in $(rotated cryptview bare released); do
    dd if=bare/volume.img iflag=nocache count=0 status=none
    sample "A disk at 2 ms, MiB/s" "direct 4 KiB reads, 16 deep" "$subject" \
      "$(fio_rate --filename="$subject/volume.img" --readonly --rw=randread --bs=4k --direct=1 --ioengine=libaio --iodepth=16 --time_based --runtime=1)"
  done
}
each_round slow_round
