# shellcheck shell=bash
# For the parts of scripts/bench in which an ordinary user works. It enters that user's home, which has a tree of 3,000 small files.
# The part ends with "umount /dev/fuse".
# shellcheck disable=SC2154 # scripts/bench sets root, work, disk and released.

# In the benchmark's own mount namespace, every user has FUSE, as on a desktop.
mkdir devices
mount -t tmpfs none devices
mknod -m 666 devices/fuse c 10 229
mount --bind devices/fuse /dev/fuse
mkdir -p "$disk"/home/{installed,old}/bin
cp "$root/bin/cryptview" "$disk/home/installed/bin"
cp -a "$root/fuse-mount/target/lib" "$disk/home/installed"
cp "$released/bin/cryptview" "$disk/home/old/bin"
cp -a "$released/fuse-mount/target/lib" "$disk/home/old"
cp key "$disk/home"
chmod 755 "$work" "$disk"
cd "$disk/home" || exit
mkdir tree
for folder in $(seq 100); do
  mkdir "tree/$folder"
  for file in $(seq 30); do head -c $((file * 500)) /dev/urandom >"tree/$folder/$file"; done
done
tar -cf tree.tar tree
chown -R nobody .

as_user() { setpriv --reuid=nobody --regid=nogroup --clear-groups env HOME="$PWD" XDG_STATE_HOME= XDG_RUNTIME_DIR= "$@"; }
as_user old/bin/cryptview --version >/dev/null
users_vault() {
  as_user installed/bin/cryptview create "$1.luks" --size "$2" -d key --pbkdf pbkdf2 --pbkdf-force-iterations 1000 "${@:3}" 2>/dev/null
  as_user installed/bin/cryptview open "$1.luks" "$1" -d key 2>/dev/null
}
users_fio() { as_user fio --name=job --minimal "${@:2}" | awk -F';' "{print $1}"; }

# Prints how many of so many things a command does in a second.
per_second() { awk "BEGIN {print $1 / $(seconds as_user "${@:2}")}"; }

# Makes the empty files with the numbers $2 to $3 in the folder $1.
touch_files="seq -f \"\$0/file-%07.0f\" \"\$1\" \"\$2\" | xargs touch"

# For the table $1, in the mount $2: how fast folders of $3 and of $4 files take $5 more.
folder_round() {
  local files
  for files in $(rotated "$3" "$4"); do
    as_user mkdir "$2/folder"
    as_user sh -c "$touch_files" "$2/folder" 1 "$files"
    sample "$1" "new files a second" "$files files" "$(per_second "$5" sh -c "$touch_files" "$2/folder" $((files + 1)) $((files + $5)))"
    as_user rm -r "$2/folder"
  done
}

# Makes them in the mount $2. $1 runs each command: as_user, or env.
a_million_files() {
  for folder in $(seq 100); do
    "$1" mkdir "$2/$folder"
    "$1" sh -c "$touch_files" "$2/$folder" 1 10000
  done
}

# Has the daemon of the mount $2 show every file, records its memory in the row $1, and closes it.
peak_memory() {
  local pid
  echo 2 >/proc/sys/vm/drop_caches
  as_user du -s "$2" >/dev/null
  pid=$(as_user installed/bin/cryptview status "$2" | awk '$1 == "pid" {print $2}')
  sample "The daemon's peak resident memory" "$1" MiB "$(awk '/VmHWM/ {print $2 / 1024}' "/proc/$pid/status")"
  as_user installed/bin/cryptview close "$2"
}
