package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Large requests, and many at once. */
class RequestsTest extends ShellTest {
    /**
     * strace holds each read of the container for a moment. The script prints the largest write that the daemon has
     * received, and the most reads that it has had in hand at once.
     */
    private String observe(String javaOptions) {
        format("--size 16M");
        return sh("""
                export CRYPTVIEW_JAVA_OPTIONS=%s
                device=$(cryptview mount c m -d key --loop); noise 4M >data
                strace -f -p "$(daemon_of m)" -o calls -e read,pread64 -e inject=pread64:delay_enter=20000 2>said &
                eventually grep -q attached said
                dd if=data of=m/volume.img bs=4M oflag=direct conv=notrunc status=none
                fio --name=deep --filename="$device" --rw=randread --direct=1 --ioengine=libaio --iodepth=16 --io_size=256K >&2
                kill $!; wait $! || true
                awk '/[ .]read[( ]/ && $NF + 0 > most {most = $NF} END {print most - 80}' calls
                awk '/pread64.*unfinished/ && ++now > most {most = now} /pread64 resumed/ {now--} END {print most + 0}' calls
                cmp -n 4M data m/volume.img; cryptview unmount m
                """.formatted(javaOptions));
    }

    @Test
    void theDaemonGetsAMebibyteAtOnceAndServesSeveralRequestsTogether() {
        assertThat(observe("")).matches("1048576\n([2-9]|1[0-6])");
    }

    /** As on macOS, or under a kernel that offers neither flag. */
    @Test
    void withBothFlagsWithheldItServesAsLibfuseDoes() {
        assertThat(observe("-Dcryptview.plainFuse=true")).matches("131072\n[01]");
    }

    @ParameterizedTest
    @ValueSource(strings = {"aes-xts-plain64", "aes-lrw-benbi", "aes-cbc-essiv:sha256", "aes-cbc-elephant"})
    void fioVerifiesDeepMixedWritesThroughALoopDevice(String cipher) {
        format("--size 64M --sector-size 512 -c " + cipher);
        assertThat(sh("""
                fio --name=deep --filename="$(cryptview mount c m -d key --loop)" --rw=randwrite --bsrange=512-1M --direct=1 \\
                  --bssplit=512/20:4k/30:68k/30:1M/20 --ioengine=libaio --iodepth=32 --serialize_overlap=1 \\
                  --numjobs=4 --size=16M --offset_increment=16M --verify=crc32c --group_reporting
                seen=$(sum m/volume.img); cryptview unmount m
                test "$(CRYPTVIEW_NO_NATIVE_CRYPTO=1 cryptview decrypt c - -d key | sum)" = "$seen"
                """)).contains("jobs=4): err= 0", "READ:");
    }

    @Test
    void theFileCanBeMapped() {
        format("--size 8M");
        assertThat(sh("""
                cryptview mount c m -d key
                fio --name=mapped --filename=m/volume.img --ioengine=mmap --rw=randwrite --bs=16k --verify=crc32c --end_fsync=1
                seen=$(sum m/volume.img); cryptview unmount m; test "$(cryptview decrypt c - -d key | sum)" = "$seen"
                """)).contains("err= 0");
    }

    @Test
    void benchmarkSaysWhichCodeRanAndTheSwitchLeavesAllToJava() {
        String benchmark = "cryptview benchmark -c serpent-xts-plain64 --hash whirlpool";
        assertThat(sh(benchmark)).contains("(libgcrypt)").endsWith("MiB/s  libgcrypt");
        assertThat(sh("CRYPTVIEW_NO_NATIVE_CRYPTO=1 " + benchmark))
                .contains("(Java)")
                .endsWith("MiB/s  Java");
    }
}
