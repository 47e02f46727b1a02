# shellcheck shell=bash
# Gives the user "nobody" a home folder, and enters it. It is read after prelude.sh.
mkdir -p home
chmod a+r key
chown nobody home
cp key home
mkdir -m 700 home/run
chown nobody home/key home/run
cd home || exit

user() { setpriv --reuid=nobody --regid=nogroup --clear-groups env HOME="$PWD" XDG_STATE_HOME= XDG_RUNTIME_DIR="$PWD/run" "$@"; }
other() { setpriv --reuid=daemon --regid=daemon --clear-groups "$@"; }
# That user's cryptview.
cv() { user COMMAND_SERVER=nobody "$RESOURCES/warm-cryptview" "$@"; }
