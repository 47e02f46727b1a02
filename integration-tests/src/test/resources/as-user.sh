# shellcheck shell=bash
# Sets up a private mount namespace in which ordinary users have FUSE, as on a desktop, and a copy of the program.
mkdir -p installed/bin dev home
cp "$ROOT/bin/cryptview" installed/bin
cp -a "$ROOT/fuse-mount/target/lib" installed
mount -t tmpfs none dev
mknod -m 666 dev/fuse c 10 229
mount --bind dev/fuse /dev/fuse
: >fuse.conf
mount --bind fuse.conf /etc/fuse.conf
chmod -R a+rX installed key fuse.conf
chown nobody home
cd home || exit

user() { setpriv --reuid=nobody --regid=nogroup --clear-groups env HOME="$PWD" XDG_STATE_HOME= "$@"; }
other() { setpriv --reuid=daemon --regid=daemon --clear-groups "$@"; }
cv() { user ../installed/bin/cryptview "$@"; }
