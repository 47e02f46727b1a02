# shellcheck shell=bash
# The memory of an ordinary user's daemon for a large exFAT and a large NTFS. ntfs-3g takes some minutes to make the files.
# shellcheck disable=SC2154 # scripts/bench sets root.
# shellcheck source=scripts/lib/ordinary-user.sh
. "$root/scripts/lib/ordinary-user.sh"

cryptview format large.luks --size 32G -d key --pbkdf pbkdf2 --pbkdf-force-iterations 1000
cryptview mount large.luks volume -d key && mkntfs -qFf volume/volume.img 2>/dev/null && cryptview unmount volume
cryptview open large.luks ntfs-3g -d key --driver ntfs-3g
a_million_files env ntfs-3g
cryptview close ntfs-3g
chown nobody large.luks
as_user installed/bin/cryptview open large.luks large -d key -r
peak_memory "NTFS: a million files" large
rm large.luks

users_vault large 2T --fs-type exfat
as_user cp -r tree large
as_user dd if=/dev/zero of=large/large bs=1M count=2048 status=none
peak_memory "exFAT: 2T, with 3,000 small files and one of 2 GiB" large
as_user installed/bin/cryptview open large.luks large -d key
a_million_files as_user large
peak_memory "exFAT: 2T, with a million files more" large
umount /dev/fuse
