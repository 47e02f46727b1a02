# shellcheck shell=bash disable=SC2154 # scripts/bench sets the variables.
# Unlocking, starting, the daemon's memory, and whole images.

iterations_of() { cryptsetup luksDump "$1" | awk '/Iterations/ {print $2; exit}'; }
work_of() { cryptsetup luksDump "$1" | awk '/Time cost/ {passes = $3} /Memory/ {print passes * $2 / 1024}'; }

for kdf in pbkdf2 argon2id; do
  truncate -s 17M "$kdf"
  cryptsetup luksFormat -q "$kdf" --pbkdf "$kdf" -d key
  cryptview format "our-$kdf" --size 1M --pbkdf "$kdf" -d key
done
table="Cost of a new key slot"
sample "$table" "PBKDF2, iterations" cryptview "$(iterations_of our-pbkdf2)"
sample "$table" "PBKDF2, iterations" cryptsetup "$(iterations_of pbkdf2)"
sample "$table" "Argon2id, MiB times passes" cryptview "$(work_of our-argon2id)"
sample "$table" "Argon2id, MiB times passes" cryptsetup "$(work_of argon2id)"

for size in 1G 10T; do
  cryptview format "$size" --size "$size" --pbkdf pbkdf2 --pbkdf-force-iterations 1000 -d key
done

mkdir few && cp key few && cryptview create few.luks --from few --pbkdf pbkdf2 --pbkdf-force-iterations 1000 -d key

start_round() {
  local kdf subject
  for kdf in pbkdf2 argon2id; do
    for subject in $(rotated cryptview released); do
      warm_memory 1200M
      sample "Unlocking, s" $kdf "$subject" "$(seconds "$subject" key test $kdf -d key)"
    done
    warm_memory 1200M
    sample "Unlocking, s" $kdf cryptsetup "$(seconds cryptsetup open --test-passphrase $kdf -d key)"
  done
  for _ in 1 2 3; do
    for subject in $(rotated cryptview released); do
      sample "Start, s" "to a readable file" "$subject" "$(seconds "$subject" mount 1G open -d key)"
      cryptview unmount open
      sample "Start, s" "key test" "$subject" "$(seconds "$subject" key test few.luks -d key)"
      sample "Start, s" "extract of one file" "$subject" "$(seconds "$subject" extract few.luks out key -d key)"
      rm -r out
    done
  done
}
each_round start_round

for size in 1G 10T; do
  cryptview mount $size open -d key
  pid=$(daemon_of open)
  fio_rate --filename=open/volume.img --rw=write --bs=1M --size=1G >/dev/null
  fio_rate --filename=open/volume.img --rw=read --bs=1M --size=1G >/dev/null
  fio_rate --filename=open/volume.img --rw=randrw --bs=4k --direct=1 --numjobs=4 --norandommap --runtime=1 >/dev/null
  fio_rate --filename=open/volume.img --rw=randrw --bs=1M --size=1G --direct=1 --ioengine=libaio --iodepth=32 --runtime=2 >/dev/null
  sample "The daemon" "peak resident memory, MiB" $size "$(awk '/VmHWM/ {print $2 / 1024}' "/proc/$pid/status")"
  sleep 2
  before=$(cpu_seconds "$pid")
  sleep 5
  sample "The daemon" "CPU time in 5 idle seconds, s" $size "$(awk "BEGIN {print $(cpu_seconds "$pid") - $before}")"
  cryptview unmount open
  rm $size
done

head -c 2G /dev/urandom >image
convert=(qemu-img convert --object "secret,id=s,file=key")
timed() {
  warm_memory 3G
  sample "2 GiB on tmpfs, MiB/s" "$1" "$2" "$(awk "BEGIN {print 2048 / $(seconds "${@:3}")}")"
}
transfer_round() {
  local subject
  for subject in $(rotated cryptview released); do
    rm -f container
    timed encrypt "$subject" "$subject" encrypt image container --type luks1 --pbkdf-force-iterations 1000 -d key
    timed decrypt "$subject" "$subject" decrypt container plain -d key
    rm plain
  done
}
each_round transfer_round
# It is so much slower that one round tells enough.
timed encrypt qemu-img "${convert[@]}" -n -f raw image --target-image-opts driver=luks,key-secret=s,file.filename=container
timed decrypt qemu-img "${convert[@]}" --image-opts driver=luks,key-secret=s,file.filename=container -O raw plain
