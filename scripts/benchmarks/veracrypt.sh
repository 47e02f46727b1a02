# shellcheck shell=bash
# A VeraCrypt volume with the defaults: unlocking beside cryptsetup, and reading beside LUKS1. All lie on tmpfs.

head -c 512M /dev/urandom >plain
cryptview encrypt plain vera --type veracrypt <key
cryptview encrypt plain luks --type luks1 -d key --pbkdf-force-iterations 1000
rm plain
cryptview mount vera VeraCrypt --type tcrypt -r <key
cryptview mount luks LUKS1 -d key -r

refuse() { ! echo wrong | cryptview key test vera --type tcrypt; }

veracrypt_round() {
  local subject table="Unlocking VeraCrypt, s"
  sample "$table" "the right secret" cryptview "$(seconds cryptview key test vera --type tcrypt <./key)"
  sample "$table" "the right secret" cryptsetup "$(seconds cryptsetup tcryptDump vera --veracrypt-pim 485 <key)"
  sample "$table" "the right secret" released "$(seconds released key test vera --type tcrypt <./key)"
  for subject in $(rotated VeraCrypt LUKS1); do
    sample "VeraCrypt, MiB/s" "sequential read" "$subject" "$(fio_cached_rate --filename="$subject/volume.img" --readonly --rw=read --bs=1M)"
  done
}
each_round_thrice veracrypt_round
sample "Unlocking VeraCrypt, s" "a wrong secret" cryptview "$(seconds refuse)"
