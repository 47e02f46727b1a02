# shellcheck shell=bash
# What the tests of the built-in driver share with scripts/test-ext4. It is read after prelude.sh, and runs as root.
# shellcheck disable=SC2154 # prelude.sh sets quick.

ext4_tool() {
  local built=$ROOT/integration-tests/target
  LC_ALL=C.UTF-8 "${JAVA_HOME:+$JAVA_HOME/bin/}java" -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Djnr.ffi.asm.enabled=false \
    -cp "$built/test-classes:$ROOT/fuse-mount/target/lib/cryptview.jar:$built/lib/*" "org.cryptview.it.ext4.$1" "${@:2}"
}

# Makes the image $1 of the size $2 over noise, as in a container, with more options for mke2fs.
ext4_image() {
  noise "$2" >"$1"
  mke2fs -qF -N 3000 -m 0 -E nodiscard,root_owner=65534:65534 "${@:3}" "$1" >&2
}

# Unlike its status, e2fsck's questions show every finding. An extent tree that could be shorter is none: Linux leaves those too.
is_clean() {
  local said
  said=$(e2fsck -fn -E no_optimize_extents "$1" 2>&1) && [[ $said != *'? no'* ]] || ! echo "$said" >&2
}

# Opens the container c with the built-in driver, for root and for ordinary users.
open_for_all() { SUDO_UID=65534 SUDO_GID=65534 cryptview open c "$1" -d key --driver builtin 2>/dev/null; }

# Runs $2 random operations with the seed $1 through both drivers. Then Linux must read the same from what ours has written.
# $3 is "new"; "used", for an image that Linux has written first; or "full". The rest is options for mke2fs.
compare_with_linux() {
  mkdir -p ours linux
  ext4_image ours.img 96M "${@:4}"
  cp ours.img linux.img
  mount -o loop,noatime,nodev linux.img linux
  if [[ $3 == used ]]; then
    mount -o loop,noatime,nodev ours.img ours
    ext4_tool DriverComparison ours linux "-$1" 20000 >&2
    umount ours
  fi
  seal ours.img c
  open_for_all ours
  [[ $(stat -fc '%S %b %c %l' ours) == "$(stat -fc '%S %b %c %l' linux)" ]]
  [[ $3 != full ]] || head -c "$(($(stat -fc '%a * %S' ours) - 1500000))" /dev/zero >ours/ballast
  ext4_tool DriverComparison ours linux "$1" "$2"
  cryptview close ours
  cryptview decrypt c ours.img -d key --force
  is_clean ours.img
  mount -o loop,noatime,nodev ours.img ours
  ext4_tool DriverComparison ours linux 0 0 >&2
  umount ours linux
}

# Cuts the power after each write of $2 random operations with the seed $1. The rest is options for mke2fs.
cut_power() {
  ext4_image start.img 12M "${@:3}"
  ext4_tool PowerCuts start.img "$1" "$2"
}

# Copies the disk $2 times while Linux works in it with the seed $1 and the mount options $3. The rest is options for mke2fs.
crash_linux() {
  local server writer tool copy
  mkdir -p disk served live
  ext4_image disk/image 16M "${@:4}"
  bindfs -f disk served & server=$!
  eventually is_mounted served
  mount -o "loop,nodev,$3" served/image live
  # During a direct write that extends a file, that is an orphan, as during a truncation.
  : >live/growing && setfattr -n user.note -v "$(seq -s- 90)" live/growing
  (trap - ERR && set +e && until [[ -e collected ]]; do
    dd if=/dev/zero of=live/growing bs=16K seek=1 count=16 oflag=direct conv=notrunc
    truncate -s 5000 live/growing
  done) 2>/dev/null & writer=$!
  ext4_tool LinuxCrashes "$PWD/live" "$1" "$2" & tool=$!
  eventually test -e working
  # The process that serves the disk is stopped for each copy, so that no write gets between.
  for copy in $(seq "$2"); do
    sleep "0.$((RANDOM % 20 + 10))"
    kill -STOP "$server" && eventually grep -q stopped "/proc/$server/status"
    cp disk/image "crash$copy" || true
    kill -CONT "$server"
  done
  : >collected
  wait "$tool"
  wait "$writer" || true
  umount live
  eventually umount served
}

# Each of these works in the folder v until it fails. What it has synced, it notes in a file outside.
commit_to_git() {
  local git=(git -C v/git -c core.fsync=all -c user.name=test -c user.email=test@example.org -c gc.auto=0)
  while noise 30000 >"v/git/file$((RANDOM % 20))" && "${git[@]}" add -A && "${git[@]}" commit -qm work; do
    # git does not sync the folders that it renames in.
    local commit && commit=$("${git[@]}" rev-parse HEAD) && sync v/git && echo "$commit" >synced.git
  done
}
copy_with_rsync() {
  while local number=$((RANDOM % 3)) && rsync -a --checksum --delete "source$number/" v/rsync/; do :; done
}
insert_with_sqlite() {
  local count
  while count=$(sqlite3 v/db 'pragma synchronous=extra; insert into t values (randomblob(3000)); select count(*) from t'); do
    # sqlite skips the sync of a folder that it cannot open, and a dead mount's caches can answer all the rest.
    ls v >/dev/null || return
    echo "$count" >synced.sqlite
  done
}

# Kills the daemon $1 times under git, rsync and sqlite. Linux and our own driver take turns to recover.
kill_under_work() {
  local round number file
  set -o errtrace
  for number in 0 1 2; do
    mkdir "source$number"
    for file in $(seq 40); do noise $((RANDOM * 2)) >"source$number/$((file + 10 * number))"; done
  done
  find source? -type f -exec cksum {} + | cut -d' ' -f1,2 >known
  mkdir v
  cryptview create c --size 1G -d key "${quick[@]}"
  cryptview open c v -d key --driver builtin
  git init -q v/git && sqlite3 v/db 'create table t (x)' && mkdir v/rsync && sync v
  echo 0 | tee commits >synced.sqlite
  for round in $(seq "$1"); do
    : >begun
    for work in commit_to_git copy_with_rsync insert_with_sqlite; do (trap - ERR && set +e && $work) 2>/dev/null & done
    # The time of the kill counts from these, so that every round has something to lose.
    eventually test synced.git -nt begun -a synced.sqlite -nt begun
    sleep "0.$((RANDOM % 90 + 10))"
    kill -9 "$(cryptview status v | awk '$1 == "pid" {print $2}')"
    wait
    not cryptview close v
    cryptview open c v -d key --driver "$( ((round % 2)) && echo kernel || echo builtin)"
    cryptview close v
    cryptview mount c m -d key -r
    is_clean m/volume.img
    cryptview unmount m
    cryptview open c v -d key --driver builtin
    check_work
  done
  cryptview close v
  echo "$1 kills lost nothing: $(cat commits) commits and $(cat synced.sqlite) rows were synced"
}

# rsync's unfinished files begin with a dot. Each other one must be a whole source file.
check_work() {
  find v/git/.git -name '*.lock' -delete
  git -C v/git fsck --no-dangling --no-progress 2>said || ! cat said >&2
  if [[ -s synced.git ]]; then
    git -C v/git merge-base --is-ancestor "$(cat synced.git)" HEAD
    git -C v/git rev-list --count HEAD >commits
  fi
  [[ $(sqlite3 v/db 'pragma integrity_check') == ok ]]
  (($(sqlite3 v/db 'select count(*) from t') >= $(cat synced.sqlite)))
  find v/rsync -type f ! -name '.*' -exec cksum {} + | cut -d' ' -f1,2 | not grep -vxFf known
}

# Four jobs write through mappings, and four through write(2). They verify at once, and again through Linux's driver.
verify_with_fio() {
  local jobs=(--directory=v --size=16M --numjobs=4 --rw=randwrite --verify=crc32c --verify_fatal=1 --output=fio.log
    --name=mapped --ioengine=mmap --bsrange=4k-128k --fallocate=none --name=plain --ioengine=psync --bsrange=512-64k)
  cryptview create c --size 256M -d key "${quick[@]}"
  cryptview open c v -d key --driver builtin
  fio "${jobs[@]}"
  cryptview close v
  cryptview mount c m -d key --fs v --driver kernel
  fio --verify_only "${jobs[@]}"
  cryptview close v
  cryptview mount c v -d key -r
  is_clean v/volume.img
  cryptview close v
}
