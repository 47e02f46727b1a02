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
chown nobody home/key
cd home || exit
trap 'umount -cl m 2>/dev/null || true' EXIT

user() { setpriv --reuid=nobody --regid=nogroup --clear-groups env HOME="$PWD" XDG_STATE_HOME= "$@"; }
other() { setpriv --reuid=daemon --regid=daemon --clear-groups "$@"; }
cv() { user ../installed/bin/cryptview "$@"; }
