# shellcheck shell=bash
# The sector ciphers under JMH, beside OpenSSL: as the JVM finds the processor, and without AVX-512.

openssl_rate() {
  openssl speed -mr -seconds 1 -bytes "$1" -evp "$2" "${@:3}" 2>/dev/null | awk -F: '/^\+F/ {print $4 / 1e6}'
}

engine_round() {
  local table options direction size cipher
  for table in "Engine, MB/s" "Engine with UseAVX=2, MB/s"; do
    options=-XX:+UseSerialGC
    [[ $table != *AVX* ]] || options+=" -XX:+IgnoreUnrecognizedVMOptions -XX:UseAVX=2"
    run_tool org.openjdk.jmh.Main EngineBenchmark -jvmArgsAppend "$options" -rf csv -rff jmh.csv >/dev/null
    for size in 512 4096; do
      for direction in encrypt decrypt; do
        for cipher in xts lrw cbc-essiv cbc-elephant; do
          sample "$table" "$direction, $size" "$cipher" \
            "$(tr -d '\r' <jmh.csv | awk -F, "/$direction.*aes-$cipher.*,$size\$/ {print \$5}")"
        done
        [[ $table != *AVX* ]] || continue
        if [[ $direction == encrypt ]]; then set --; else set -- -decrypt; fi
        sample "$table" "$direction, $size" "OpenSSL XTS" "$(openssl_rate $size aes-256-xts "$@")"
        sample "$table" "$direction, $size" "OpenSSL CBC" "$(openssl_rate $size aes-256-cbc "$@")"
      done
    done
  done
}
each_round engine_round
