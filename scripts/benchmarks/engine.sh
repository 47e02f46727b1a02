# shellcheck shell=bash disable=SC2154 # scripts/bench sets the variables.
# The sector ciphers under JMH, beside OpenSSL; and PBKDF2, beside cryptsetup.

# Measures a cipher at a sector size, in both directions, with more options for the JVM.
measure_cipher() {
  local table=$1 name=$2 size=$3 direction flag
  run_tool org.openjdk.jmh.Main EngineBenchmark -p "cipher=$name" -p "sectorSize=$size" \
    -wi 1 -w 1s -i 3 -r 100ms -jvmArgsAppend "-XX:+UseSerialGC -XX:+IgnoreUnrecognizedVMOptions ${4:-}" >jmh.out
  for direction in encrypt decrypt; do
    sample "$table" "$name, $size, $direction" cryptview \
      "$(awk "/^Result.*$direction/ {found = 1} found && /min, avg, max/ {gsub(/[(),]/, \"\"); print \$7; exit}" jmh.out)"
  done
  [[ $name == aes-xts-* ]] || return 0
  for direction in encrypt decrypt; do
    flag=$([[ $direction == encrypt ]] || echo -decrypt)
    sample "$table" "$name, $size, $direction" OpenSSL \
      "$(openssl speed -mr -seconds 1 -bytes "$size" -evp aes-256-xts ${flag:+"$flag"} 2>/dev/null | awk -F: '/^\+F/ {print $4 / 1e6}')"
  done
}

cipher_round() {
  local size name
  for size in 512 4096; do
    measure_cipher "Without AVX-512, MB/s" aes-xts-plain64 $size -XX:UseAVX=2
    for name in aes-xts-plain64 aes-cbc-elephant; do measure_cipher "Engine, MB/s" $name $size; done
  done
  for name in aes-lrw-benbi aes-cbc-essiv:sha256; do
    measure_cipher "Without AVX-512, MB/s" $name 512 -XX:UseAVX=2
    measure_cipher "Engine, MB/s" $name 512
  done
  for name in serpent-xts-plain64 camellia-xts-plain64; do measure_cipher "Engine, MB/s" $name 512; done
}
each_round cipher_round

pbkdf2_round() {
  local hash table="PBKDF2, thousand rounds a second"
  for hash in sha1 sha224 sha256 sha384 sha512 sha512-256 sha3-256 sha3-512 blake2b-512 blake2s-256 sm3 ripemd160 whirlpool; do
    sample "$table" $hash cryptview "$(cryptview benchmark --hash $hash | awk '{print $2 / 1000}')"
    sample "$table" $hash cryptsetup "$(cryptsetup benchmark --pbkdf pbkdf2 --hash $hash | awk '/^PBKDF2/ {print $2 / 1000}')"
  done
}
each_round pbkdf2_round
