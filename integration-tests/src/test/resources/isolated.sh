#!/bin/sh
# Runs a command in a mount namespace of its own. Copies of other tests' mounts would keep those alive, so they go.
if [ "$1" != --inside ]; then exec unshare --mount "$0" --inside "$@"; fi
shift
awk -v own="$PWD/" '$5 ~ /cryptview-test/ && index($5, own) != 1 {print $5}' /proc/self/mountinfo | tac |
  sed 's/\\/\\0/g' | while read -r mount; do umount -cl "$(printf '%b' "$mount")" 2>/dev/null; done
exec "$@"
