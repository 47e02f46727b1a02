# shellcheck shell=bash
# What every test's commands can use. They run as root, in a folder of their own, and stop at the first failure.
set -euo pipefail
shopt -s inherit_errexit
trap 'echo "failed: $BASH_COMMAND" >&2' ERR
export XDG_STATE_HOME=$PWD/state
export XDG_RUNTIME_DIR=$PWD/run
[[ -d run ]] || mkdir -m 700 run
# Marks the test's processes, since servers leave its folder.
export STARTED_IN=$PWD

# Key slots that are quick to open.
# shellcheck disable=SC2034
quick=(--pbkdf pbkdf2 --pbkdf-force-iterations 1000)

isolated() { "$ROOT/integration-tests/src/test/resources/isolated.sh" "$@"; }

noise() { head -c "$1" /dev/urandom; }

sum() { sha256sum "$@" | cut -c1-64; }

# Writes standard input into a file at a byte offset.
put() { dd of="$1" seek="${2:-0}" bs=64K oflag=seek_bytes conv=notrunc status=none; }

# Prints the bytes of a file from an offset, for a length.
get() { dd if="$1" skip="$2" count="$3" bs=64K iflag=skip_bytes,count_bytes status=none; }

# Unlike "! COMMAND", this stops the script if the command succeeds.
not() { if "$@"; then echo "should have failed: $*" >&2 && return 1; fi; }

# Waits up to 30 seconds for a command to succeed.
eventually() {
  for _ in $(seq 300); do
    if "$@" 2>/dev/null; then return; fi
    sleep 0.1
  done
  "$@"
}

daemon_of() { readlink "$1/.cryptview" | sed 's/pid=\([0-9]*\).*/\1/'; }

is_mounted() { cut -d' ' -f5 /proc/self/mountinfo | grep -xF "$PWD/$1" >/dev/null; }

has_ended() { ! grep -qs '^State:.[^Z]' /proc/"$1"/task/*/status; }

nothing_is_left() { losetup -l | not grep -F "$PWD/" && not grep -F "$PWD/" /proc/self/mountinfo; }
# Makes the container $2 of the image $1, for root and the user "nobody" alike.
seal() { cryptview encrypt "$1" "$2" -d key "${quick[@]}" --force "${@:3}" && chown nobody "$2"; }
# Makes the container $1, with an ext4 that holds the file "hello".
vault() {
  mkdir -p tree && echo hello >tree/hello
  mkfs.ext4 -qF -b 4096 -E root_owner=65534:65534 -d tree "$1.plain" "${2:-16M}" >&2
  seal "$1.plain" "$1"
}

# Makes the disk $1 as Linux's installers do: a LUKS partition with LVM in it, which has swap and the file "hello".
linux_install() {
  local device
  truncate -s 16M "$1.pv" && device=$(losetup -f --show "$1.pv")
  local how=(-qq --devices "$device" --driverloaded n --config 'global{activation=0} backup{backup=0 archive=0}')
  vgcreate "${how[@]}" -s 1M vg "$device" >&2
  lvcreate "${how[@]}" -an -Zn -n swap -L 2M vg >&2
  lvcreate "${how[@]}" -an -Zn -n root -L 8M vg >&2
  losetup -d "$device"
  truncate -s 2M "$1.swap" && mkswap -q "$1.swap" && put "$1.pv" 1M <"$1.swap"
  mkdir -p tree && echo hello >tree/hello
  mkfs.ext4 -qF -b 4096 -E root_owner=65534:65534,offset=$((3 << 20)) -d tree "$1.pv" 8M >&2
  truncate -s 36M "$1" && printf 'label: gpt\nsize=1M\nsize=32M\n' | sfdisk -q "$1"
  cryptview encrypt "$1.pv" "$1" --partition 2 -d key "${quick[@]}" && chown nobody "$1"
}

# Has tcplay make the container $1 of the size $2, with a hidden volume of the size $3. The passphrases are "outer" and "inner".
with_hidden_volume() {
  local device line question=0
  truncate -s "$2" "$1" && device=$(losetup -f --show "$1")
  : >said
  # It reads only from a terminal, and drops what is typed before it asks.
  for line in outer outer inner inner "$3" y; do
    eventually tcplay_has_asked $((++question))
    sleep 0.5
    echo "$line"
  done | script -qfec "tcplay -c -g -z -w -d $device -a SHA512 -b AES-256-XTS -x RIPEMD160 -y SERPENT-256-XTS" said
  losetup -d "$device"
}
tcplay_has_asked() { (($(grep -cE 'assphrase|Size of|proceed' said) >= $1)); }

# Removes whatever a test has left: processes, mounts, loop devices, files.
clean_up() {
  local folder=$PWD process
  cd /
  for process in /proc/[0-9]*; do
    if [[ $process != /proc/$PPID && $(readlink "$process/cwd") == "$folder"* ]] ||
      grep -qszF "STARTED_IN=$folder" "$process/environ"; then
      kill -9 "${process#/proc/}" || true
    fi
  done
  # A loop device that is still in use goes when its last user does.
  for loop in /sys/block/loop*; do
    if [[ $(cat "$loop/loop/backing_file" 2>/dev/null) == "$folder"/* ]]; then
      losetup -d "/dev/${loop##*/}" || true
    fi
  done
  awk -v folder="$folder/" 'index($5, folder) == 1 {print $5}' /proc/self/mountinfo | tac | while read -r mount; do
    umount -cl "$(printf '%b' "${mount//\\/\\0}")" || true
  done
  rm -rf "$folder"
}
