# shellcheck shell=bash
# Small work in an ordinary user's vault, beside that user's gocryptfs and a vault of the last release.
# shellcheck disable=SC2154 # scripts/bench sets root, work and disk.

# shellcheck source=scripts/lib/ordinary-user.sh
. "$root/scripts/lib/ordinary-user.sh"

mkdir "$work/tmpfs"
ln -s "$work/tmpfs" tmpfs
mkdir disk
chown -R nobody . "$work/tmpfs"
subjects=(cryptview gocryptfs released)

# Opens the folder $1, which is PLACE/SUBJECT.
open_subject() {
  case $1 in
    */cryptview) as_user installed/bin/cryptview open "$1.luks" "$1" -d key ;;
    */released) as_user old/bin/cryptview open "$1.luks" "$1" -d key ;;
    */gocryptfs) as_user gocryptfs -q -passfile key "$1.raw" "$1" ;;
  esac 2>/dev/null
}
close_subject() {
  if [[ $1 == */gocryptfs ]]; then as_user fusermount -u "$1"; else as_user installed/bin/cryptview close "$1"; fi
}

for place in disk tmpfs; do
  as_user mkdir $place/gocryptfs $place/gocryptfs.raw
  as_user gocryptfs -q -init -passfile key -scryptn 10 $place/gocryptfs.raw
  for subject in cryptview released; do
    as_user installed/bin/cryptview create $place/$subject.luks --size 1G -d key --pbkdf pbkdf2 --pbkdf-force-iterations 1000 2>/dev/null
  done
done

for mode in DELETE WAL; do
  echo "PRAGMA journal_mode=$mode; PRAGMA synchronous=FULL; CREATE TABLE notes (text);" >$mode.sql
  seq -f "INSERT INTO notes VALUES ('%0100.0f');" 500 >>$mode.sql
done
# shellcheck disable=SC2016 # The inner shell expands these.
git_commits='for n in $(seq 50); do echo $n >"$0/file$((n % 5))"; git -C "$0" add .; git -C "$0" -c user.name=a -c user.email=a@example.org commit -qm $n; done'

synced_writes() {
  # shellcheck disable=SC2016 # That is awk's field.
  sample "$table" "synced writes of 4 KiB on $1, a second" "$subject" \
    "$(users_fio '$49' --filename="$1/$subject/log" --size=256M --bs=4k --fallocate=none --rw=write --fsync=1 --runtime=1)"
  as_user rm "$1/$subject/log"
}

commits() {
  local mode
  for mode in DELETE WAL; do
    sample "$table" "sqlite commits, journal_mode=$mode, a second" "$subject" "$(per_second 500 sqlite3 "disk/$subject/$mode.db" ".read $mode.sql")"
  done
  as_user git init -q "disk/$subject/git" 2>/dev/null
  sample "$table" "git commits of one file, a second" "$subject" "$(per_second 50 bash -ec "$git_commits" "disk/$subject/git")"
  as_user rm -rf "disk/$subject"/{DELETE.db,WAL.db,git}
}

# The kernel forgets the files between the steps, so that each has to ask the daemon.
small_files() {
  sample "$table" "unpacking 3,000 small files, files/s" "$subject" "$(per_second 3000 tar -xf tree.tar -C "disk/$subject")"
  sync && echo 2 >/proc/sys/vm/drop_caches
  sample "$table" "packing them, files/s" "$subject" "$(per_second 3000 sh -c "tar -cf - -C disk/$subject tree | wc -c")"
  echo 2 >/proc/sys/vm/drop_caches
  sample "$table" "rm -r, files/s" "$subject" "$(per_second 3000 rm -r "disk/$subject/tree")"
}

# In CI, a daemon lives no longer than this.
first_seconds_round() {
  local subject table="The first seconds after open"
  for subject in $(rotated "${subjects[@]}"); do
    open_subject "disk/$subject"
    small_files
    synced_writes disk
    close_subject "disk/$subject"
    sync
  done
}
each_round_thrice first_seconds_round

steady_round() {
  local subject table="Small work without root"
  for subject in $(rotated "${subjects[@]}"); do
    synced_writes disk
    synced_writes tmpfs
    commits
    small_files
    sleep 1
    sync
  done
}
for subject in "${subjects[@]}"; do open_subject "disk/$subject" && open_subject "tmpfs/$subject"; done
each_round_thrice steady_round
for subject in "${subjects[@]}"; do close_subject "disk/$subject" && close_subject "tmpfs/$subject"; done
umount /dev/fuse
