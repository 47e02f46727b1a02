# shellcheck shell=bash
# What every test's commands can use. They run in a folder of their own, and stop at the first failure.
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

# In a Sandbox, commands run in its warm JVM. For a process of its own, as signals and limits need, write "command cryptview";
# or "exec cryptview" before an ampersand, so that $! is that process.
[[ -z ${SANDBOX:-} ]] || cryptview() { "$RESOURCES/warm-cryptview" "$@"; }

noise() { head -c "$1" /dev/urandom; }

# Unlike Debian 12's sha256sum, this uses the processor's instructions for SHA.
sum() { openssl dgst -sha256 -r "$@" | cut -c1-64; }

# Writes standard input into a file at a byte offset.
put() { dd of="$1" seek="${2:-0}" bs=64K oflag=seek_bytes conv=notrunc status=none; }

# Prints the bytes of a file from an offset, for a length.
get() { dd if="$1" skip="$2" count="$3" bs=64K iflag=skip_bytes,count_bytes status=none; }

# Wants a command to refuse. Unlike "! COMMAND", this stops the script if it succeeds. So it does if the command has crashed:
# it was killed or is missing, cryptview reports an internal error, or grep or cmp could not read its input.
not() {
  local status=0 said errors=$STARTED_IN/run/errors-$BASHPID-${#FUNCNAME[@]}
  "$@" 2>"$errors" || status=$?
  said=$(<"$errors")
  [[ -z $said ]] || printf '%s\n' "$said" >&2
  if ((status == 0)); then
    echo "should have failed: $*" >&2 && return 1
  elif ((status >= 126)) || [[ $said =~ internal\ error|Exception\ in\ thread || "$1 $status" =~ ^(grep|cmp)\ 2$ ]]; then
    echo "has crashed, with status $status: $*" >&2 && return 1
  fi
}

# Wants a command to be ended by SIGINT, SIGKILL or SIGTERM.
killed() {
  local status=0
  "$@" || status=$?
  [[ $status =~ ^(130|137|143)$ ]] || { echo "should have been killed, but has status $status: $*" >&2 && return 1; }
}

# Waits up to 30 seconds for a command to succeed.
eventually() {
  local deadline=$((SECONDS + 30))
  while ((SECONDS < deadline)); do
    if "$@" 2>/dev/null; then return; fi
    sleep 0.05
  done
  "$@"
}

# Runs cryptsetup or qemu-img, which time PBKDF2 for seconds whatever their options say, to choose its iterations. Here each
# second look at the processor's clock finds that two seconds have passed.
without_benchmark() {
  strace -f -o /dev/null --seccomp-bpf -e trace=getrusage -e inject=getrusage:poke_exit=@arg2=02:when=2+2 "$@"
}

# Other tests run the same commands at the same time, each in a mount namespace of its own.
pkill() { command pkill --ns $$ --nslist mnt "$@"; }

daemon_of() { readlink "$1/.cryptview" | sed 's/pid=\([0-9]*\).*/\1/'; }

is_mounted() { cut -d' ' -f5 /proc/self/mountinfo | grep -xF "$PWD/$1" >/dev/null; }

has_ended() { ! grep -qs '^State:.[^Z]' /proc/"$1"/task/*/status; }

nothing_is_left() { losetup -l | not grep -F "$PWD/" && not grep -F "$PWD/" /proc/self/mountinfo; }
# Makes the container $2 of the image $1, for root and the user "nobody" alike.
seal() { cryptview encrypt "$1" "$2" -d key "${quick[@]}" --force "${@:3}" && { ((EUID != 0)) || chown nobody "$2"; }; }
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

# Unmounts all that lies below the test's folder, and in a Sandbox's namespace all else that the test has mounted.
unmount_all() {
  local own=${SANDBOX:-}/own-mounts mount
  awk -v folder="$STARTED_IN/" -v own="$own" 'BEGIN {while ((getline id <own) > 0) {known[id]; isolated = 1}}
    index($5, folder) == 1 || (isolated && !($1 in known)) {print $5}' /proc/self/mountinfo | tac | while read -r mount; do
    umount -cl "$(printf '%b' "${mount//\\/\\0}")" || true
  done
}

# Removes whatever a test has left: processes, mounts, loop devices, files.
clean_up() {
  local folder=$PWD process loop
  cd /
  for process in $({ find /proc/[0-9]*/cwd -maxdepth 0 -lname "$folder*" || true
    grep -lszxF "STARTED_IN=$folder" /proc/[0-9]*/environ || true; } 2>/dev/null | cut -d/ -f3); do
    [[ $process == "$PPID" ]] || kill -9 "$process" 2>/dev/null || true
  done
  # A loop device that is still in use goes when its last user does.
  { grep -lsF "$folder/" /sys/block/loop*/loop/backing_file || true; } | while IFS=/ read -r _ _ _ loop _; do
    losetup -d "/dev/$loop" || true
  done
  unmount_all
  if [[ -e ${SANDBOX:-}/own-mounts ]]; then
    : >/etc/fuse.conf
    chmod 666 /dev/fuse
  fi
  ((EUID == 0)) || chmod -R u+rwX "$folder"
  rm -rf "$folder"
}
