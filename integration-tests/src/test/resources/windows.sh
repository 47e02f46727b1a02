# shellcheck shell=bash
# What the tests of FAT, exFAT and NTFS share with scripts/test-fat. It is read after prelude.sh, and runs as root.
# shellcheck disable=SC2154 # prelude.sh sets quick.

fat_operations() { TZ=UTC perl "$RESOURCES/fat-operations.pl" "$@"; }

# Of fsck.fat and fsck.exfat, the one for the image $1 of the type $2 must have nothing to say.
fat_is_clean() {
  local said
  said=$("fsck.$2" -n "$1" 2>&1) && [[ $said != *ERROR* && $said != *irty* ]] || ! echo "$said" >&2
}

# The first half of a comparison with Linux, in the folder $1: $4 operations with the seed $3 through our driver, on the type $2.
# The rest is options for mkfs. It prints the script for Linux, which does the same on a copy, and then reads our image.
run_ours() {
  mkdir "$1" "$1/files"
  # It must not fill up: Linux 6.1's exfat gives ENOSPC while it still counts a free cluster.
  noise "$([[ $* == *128K* ]] && echo 80M || echo 40M)" >"$1/ours.img"
  "mkfs.$2" "${@:5}" "$1/ours.img" >&2
  cp "$1/ours.img" "$1/linux.img"
  cp "$RESOURCES/fat-operations.pl" .
  seal "$1/ours.img" "$1/c"
  TZ=UTC cryptview open "$1/c" "$1/files" -d key --driver builtin >&2
  fat_operations run "$1/files" "$3" "$4" >"$1/ours.results"
  fat_operations tree "$1/files" >"$1/ours.tree"
  cryptview close "$1/files"
  cryptview decrypt "$1/c" "$1/ours.img" -d key --force
  fat_is_clean "$1/ours.img" "$2"
  local options=loop,umask=077,iocharset=utf8
  [[ $2 == exfat ]] || options=loop,umask=077,utf8,iocharset=iso8859-1,tz=UTC
  echo "mount -t $2 -o $options $1/linux.img $1/files; perl fat-operations.pl run $1/files $3 $4 >$1/linux.results"
  echo "perl fat-operations.pl tree $1/files >$1/linux.tree; umount $1/files"
  echo "mount -t $2 -o ro,$options $1/ours.img $1/files; perl fat-operations.pl tree $1/files >$1/ours.read; umount $1/files"
}

# The second half. Linux may respell a name that it renames over, so only the reading of one image is compared with its case.
compare_with_ours() {
  diff "$1/ours.results" "$1/linux.results" | head -20 >&2
  diff <(tr '[:upper:]' '[:lower:]' <"$1/ours.tree" | sort) <(tr '[:upper:]' '[:lower:]' <"$1/linux.tree" | sort) >&2
  diff "$1/ours.tree" "$1/ours.read" >&2
  seal "$1/linux.img" "$1/c"
  cryptview open "$1/c" "$1/files" -d key --driver builtin -r
  fat_operations tree "$1/files" | diff - "$1/linux.tree" >&2
  cryptview close "$1/files"
  echo "$(wc -l <"$1/ours.results") operations alike, of which $(grep -cE ' (ok|[0-9a-f]{32})' "$1/ours.results") did something"
}

# In the folder $1, stops $4 operations with the seed $3 on the type $2 after every write, and keeps one image in $5. The rest is a
# size, and options for mkfs. It prints the script with which Linux reads them.
cut_fat_power() {
  mkdir "$1"
  cp "$RESOURCES/fat-operations.pl" .
  head -c "$6" /dev/zero | tr '\0' '\356' >"$1/start"
  "mkfs.$2" "${@:7}" "$1/start" >&2
  (cd "$1" && "${JAVA_HOME:+$JAVA_HOME/bin/}java" -cp "$ROOT/file-systems/target/test-classes:$ROOT/fuse-mount/target/lib/cryptview.jar" \
    org.cryptview.fs.fatcore.FatPowerCuts start "$3" "$4" "$5" >count)
  for image in "$1"/*.mended; do fat_is_clean "$image" "$2" && rm "$image" || return; done
  echo "echo \"\$(cat $1/count) crashes, of which Linux has read \$(perl fat-operations.pl crashes $2 $1/*.crashed)\""
}

# Kills the daemon $1 times while rsync copies into the type $2. After each, what was synced is there, and every file is whole.
kill_under_rsync() {
  local round number file
  set -o errtrace
  for number in 0 1 2; do
    mkdir -p "source$number/folder $number"
    for file in $(seq 30); do noise $((RANDOM * 2 + 1)) >"source$number/$( ((file % 3)) || echo "folder $number/")File $((file + 10 * number))"; done
  done
  find source? -type f -exec cksum {} + | cut -d' ' -f1,2 >known
  cryptview create c --size 64M --fs-type "${2#v}" -d key "${quick[@]}"
  for round in $(seq "$1"); do
    cryptview open c v -d key --driver builtin
    rm -rf v/synced && rsync -rt "source$((round % 3))/" v/synced/ && sync v
    (trap - ERR && while rsync -rt --checksum --delete "source$((RANDOM % 3))/" v/busy/; do ((RANDOM % 2)) || sync v; done) 2>/dev/null &
    sleep "0.$((RANDOM % 80 + 10))"
    kill -9 "$(cryptview status v | awk '$1 == "pid" {print $2}')"
    wait
    not cryptview close v
    cryptview open c v -d key --driver builtin 2>said
    not grep read-only said
    diff -r "source$((round % 3))" v/synced
    find v -type f ! -name '.*' -exec cksum {} + | cut -d' ' -f1,2 | not grep -vxFf known
    cryptview close v
    cryptview decrypt c image -d key --force
    fat_is_clean image "$2"
  done
  echo "$1 kills lost nothing"
}

# Four jobs write through mappings, and four through write(2), in the type $1. They verify at once, and again after closing.
verify_fat_with_fio() {
  local jobs=(--directory=v --size=8M --numjobs=4 --rw=randwrite --verify=crc32c --verify_fatal=1 --output=fio.log --fallocate=none
    --name=mapped --ioengine=mmap --bsrange=4k-128k --name=plain --ioengine=psync --bsrange=512-64k)
  cryptview create c --size 100M --fs-type "${1#v}" -d key "${quick[@]}"
  cryptview open c v -d key --driver builtin
  fio "${jobs[@]}"
  cryptview close v
  cryptview open c v -d key --driver builtin -r
  fio --verify_only "${jobs[@]}" --readonly --rw=randread
  cryptview close v
  cryptview decrypt c image -d key --force
  fat_is_clean image "$1"
}

# Runs a command while ntfs-3g has the image $1 mounted at "ntfs", and waits until that has written all.
with_ntfs_3g() {
  mkdir -p ntfs
  ntfs-3g -o no_detach,compression,streams_interface=windows "$1" ntfs >/dev/null 2>&1 &
  local driver=$!
  eventually is_mounted ntfs
  "${@:2}"
  umount ntfs
  wait $driver
}

little_endian() { printf "%0$(($2 * 2))x" "$1" | fold -w2 | tac | tr -d '\n'; }

# Gives the file $1 a reparse point with the tag $2, and with $3 as its data in hexadecimal.
reparse() { setfattr -hn system.ntfs_reparse_data -v "0x$(little_endian "$2" 4)$(little_endian $((${#3} / 2)) 4)$3" "$1"; }

# Makes $1 a link of Windows to $2: a junction if it is a folder, and otherwise a symbolic link.
windows_link() {
  local name length
  name=$(printf %s "$2" | iconv -t UTF-16LE | od -An -vtx1 | tr -d ' \n') && length=$(little_endian $((${#name} / 2)) 2)
  if [[ -d $1 ]]; then
    reparse "$1" 0xa0000003 "0000$length${length}0000${name}00000000"
  else
    : >"$1" && reparse "$1" 0xa000000c "0000$length${length}0000$([[ $2 == \\* ]] && echo 00 || echo 01)000000$name"
  fi
}

# Stores the file $2 as $1 with WOF's algorithm $3, from 0 to 3. wimlib compresses it: a WIM file has the same table and chunks.
wof() {
  local kinds=(XPRESS:4096 LZX:32768 XPRESS:8192 XPRESS:16384) blob
  rm -rf one && mkdir one && cp "$2" one
  wimcapture one one.wim "--compress=${kinds[$3]%:*}" "--chunk-size=${kinds[$3]#*:}" >/dev/null
  blob=$(wiminfo one.wim --blobs | awk -v RS= "/$(sha1sum <"$2" | cut -c1-40)/")
  grep -q COMPRESSED <<<"$blob"
  truncate -r "$2" "$1"
  get one.wim "$(awk '/^Offset/ {print $(NF - 1)}' <<<"$blob")" "$(awk '/^Compressed size/ {print $(NF - 1)}' <<<"$blob")" >"$1:WofCompressedData"
  reparse "$1" 0x80000017 "010000000200000001000000$(little_endian "$3" 4)"
}

# A little of everything that Windows has. small.ntfs.gz, which the driver's own tests damage, is this in 1.1 MiB with clusters of 512 bytes.
windows_sample() {
  seq 9000 >numbers
  mkdir -p ntfs/Folder/Junction ntfs/packed ntfs/many
  echo small >ntfs/Folder/Small && echo stream >ntfs/Folder/Small:note && ln ntfs/Folder/Small ntfs/Twin
  head -c 3000 numbers >ntfs/plain
  head -c 600 numbers | put ntfs/sparse 64K
  setfattr -n system.ntfs_attrib_be -v 0x00000800 ntfs/packed && cp numbers ntfs/packed
  wof ntfs/xpress numbers 0 && wof ntfs/lzx numbers 1
  seq -f 'ntfs/many/a name of some length %g' 12 | xargs -d'\n' touch
  : >ntfs/streams && for number in $(seq 30); do echo "$number" >"ntfs/streams:a stream with the number $number"; done
  windows_link ntfs/Folder/Junction '\??\C:\PACKED' && windows_link ntfs/Folder/Relative '..\plain' && ln -s Folder/Small ntfs/interix
  cp ntfs/plain ntfs/synced && reparse ntfs/synced 0x9000701a 01000000
  truncate -s 5000 ntfs/cloud ntfs/deduplicated && reparse ntfs/cloud 0x9000401a 01000000 && reparse ntfs/deduplicated 0x80000013 01000000
}
