# shellcheck shell=bash
# Sets up a private mount namespace in which ordinary users have FUSE, as on a desktop. $INSTALLED has the program.
mkdir -p dev home
ln -s "$INSTALLED" installed
mount -t tmpfs none dev
mknod -m 666 dev/fuse c 10 229
mount --bind dev/fuse /dev/fuse
: >fuse.conf
mount --bind fuse.conf /etc/fuse.conf
chmod a+r key fuse.conf
chown nobody home
cp key home
mkdir -m 700 home/run
chown nobody home/key home/run
cd home || exit
# A driver that is killed as the last process of a namespace waits for its own answer to the unmount, for ever.
unmount_all() {
  awk -v own="$STARTED_IN/home/" 'index($5, own) == 1 {print $5}' /proc/self/mountinfo | tac | xargs -r umount -cl || true
}
trap unmount_all EXIT

user() { setpriv --reuid=nobody --regid=nogroup --clear-groups env HOME="$PWD" XDG_STATE_HOME= XDG_RUNTIME_DIR="$PWD/run" "$@"; }
other() { setpriv --reuid=daemon --regid=daemon --clear-groups "$@"; }
cv() { user ../installed/bin/cryptview "$@"; }
