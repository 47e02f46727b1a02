# shellcheck shell=bash
# What the tests of Btrfs and XFS share. It is read after prelude.sh, and runs as root.

random_tree() { perl "$RESOURCES/random-tree.pl" "$@"; }

# With these, mkfs.xfs makes one below 300 MiB.
export TEST_DIR=1 TEST_DEV=1 QA_CHECK_FS=1

# Our driver must show the image $1 as the file $2 says that Linux does. The rest is options for cryptview.
same_as_linux() {
  seal "$1" c --sector-size 512
  cryptview open c ours -d key -r --driver builtin "${@:3}"
  random_tree facts ours >ours.facts
  cryptview close ours
  diff "$2" ours.facts >differences || { head -c 3000 differences >&2 && false; }
  wc -l <ours.facts
}

# Writes what Linux shows of the image $1 to the file "linux.facts". The rest is options for mount.
linux_facts() {
  mkdir -p linux
  mount -o "loop,ro,noatime${2:+,$2}" "$1" linux
  random_tree facts linux >linux.facts
  umount linux
}

# The small trees of the unit tests, in the folder $1. Their images were made with the two functions below.
small_tree() (
  cd "$1" || exit
  mkdir -p folder/inner block leaf
  seq 9000 >numbers && echo small >folder/small && ln -s numbers link && ln -s "$(printf 'long/%.0s' {1..180})" long-link
  touch block/{1..20}-name && touch leaf/first && for name in {1..150}; do ln leaf/first "leaf/a long name $name"; done
  for piece in {1..40}; do echo "$piece" | put scattered $((piece * 8))K; done
  fallocate -l 16K reserved && mknod null c 1 3
  setfattr -n user.note -v text folder/small && setfacl -m u:1:r folder/small
  setfattr -n user.long -v "$(seq -s- 600)" numbers && setfattr -n user.note -v text numbers
)

small_btrfs() {
  truncate -s 16M "$1" && mkfs.btrfs -q --mixed -L small "$1" && mkdir -p m && mount -o loop,noatime "$1" m
  small_tree m
  for kind in zlib lzo zstd; do
    mount -o "remount,compress-force=$kind" m && seq 9000 >"m/$kind" && seq 500 >"m/$kind-inline" && sync -f m
  done
  btrfs -q subvolume create m/outer && btrfs -q subvolume create m/outer/nested && echo deep >m/outer/nested/file
  btrfs -q subvolume snapshot m/outer m/snapshot && umount m
}

# The rest is options for mkfs.xfs. Version 4 needs a kernel that still has it.
small_xfs() {
  truncate -s 16M "$1" && mkfs.xfs -q -b size=1024 -L small "${@:2}" "$1" && mkdir -p m && mount -o loop,noatime "$1" m
  small_tree m && umount m
}
