# shellcheck shell=bash
# Sets up the mount namespace of a Sandbox, in that one's folder, and keeps it until its input ends.
set -euo pipefail
# Ordinary users get FUSE as on a desktop, and tests may change its mode and its settings.
mkdir dev
mount -t tmpfs none dev
mknod -m 666 dev/fuse c 10 229
mount --bind dev/fuse /dev/fuse
umount dev
install -m 644 /dev/null fuse.conf
mount --bind fuse.conf /etc/fuse.conf
cut -d' ' -f1 /proc/self/mountinfo >own-mounts

echo $$
cat
rm -rf "$PWD"
