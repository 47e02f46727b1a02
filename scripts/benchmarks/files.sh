# shellcheck shell=bash disable=SC2154 # scripts/bench sets the variables.
# The commands that need no mount, beside those that do the same to a whole image.

quick=(-d key --pbkdf pbkdf2 --pbkdf-force-iterations 1000)
head -c 1G /dev/urandom >large
gibibyte() {
  warm_memory 2G
  sample "1 GiB on tmpfs, MiB/s" "$1" "$2" "$(awk "BEGIN {print 1024 / $(seconds "${@:3}")}")"
}
to_file() { cryptview "$@" -d key >out; }
large_round() {
  local subject
  for subject in $(rotated file image); do
    if [[ $subject == file ]]; then
      cryptview create c --size 1200M "${quick[@]}"
      gibibyte "put, and encrypt" "a file" cryptview put c large / -d key
      gibibyte "cat, and decrypt" "a file" to_file cat c large
    else
      gibibyte "put, and encrypt" "an image" cryptview encrypt large c "${quick[@]}"
      gibibyte "cat, and decrypt" "an image" to_file decrypt c -
    fi
    cmp large out && rm c out
  done
}
each_round_thrice large_round
rm large

# Prints a tar stream of a million empty files in a hundred folders, and one of 3 GiB.
large_tar() {
  perl -e 'sub entry { my $header = pack "a100 a8 a8 a8 a12 a12 A8 a a100 a8 x247", $_[0], "644", "0", "0", sprintf("%o", $_[1]), "0", "", "0", "", "ustar  ";
      substr($header, 148, 7) = sprintf "%06o\0", unpack "%32C*", $header; print $header }
    entry(sprintf("%d/file-%07d", $_ / 10000, $_), 0) for 0 .. 999999;
    entry("large", 3 << 30); print "x" x (1 << 20) for 1 .. 3072; print "\0" x 1024'
}
peak() {
  command time -o peak -f %M "${@:2}"
  sample "Peak resident memory for a million files and 3 GiB" "$1" MiB "$(awk '{print $1 / 1024}' peak)"
}
large_tar | peak "create --from -" cryptview create "$disk/million" --size 1T --from - "${quick[@]}" 2>/dev/null
peak "extract -" cryptview extract "$disk/million" - -d key >/dev/null
cryptview put "$disk/million" key 50/small -d key
mkdir -p few/50 && cp key few/50/small && cryptview create small --small --from few "${quick[@]}"
# The second slot has the cost that a passphrase gets.
printf passphrase >usual
for container in small "$disk/million"; do cryptview key add "$container" -d key --new-keyfile usual >/dev/null 2>&1; done

small_round() {
  local container row secret
  for container in small "$disk/million"; do
    for secret in "key -S 0" "usual -S 1"; do
      row="$([[ $container == small ]] && echo "in 2 MiB" || echo "among a million in 1 TiB"), $([[ $secret == key* ]] && echo "1,000 rounds of PBKDF2" || echo "Argon2id")"
      [[ $secret == key* || $round -le 3 ]] || continue
      # shellcheck disable=SC2086 # The secret is several words.
      sample "One small file, s" "$row" cat "$(seconds cryptview cat "$container" 50/small -d $secret)"
      # shellcheck disable=SC2086
      sample "One small file, s" "$row" "key test" "$(seconds cryptview key test "$container" -d $secret)"
    done
  done
}
each_round_thrice small_round
