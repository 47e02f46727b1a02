package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

/** Linux reads what we format and write, and we read what it formats and writes. A boot is slow, so each has many. */
@LittleCryptography
class KernelTest extends ShellTest {
    /** The four main modes, then the other ciphers, modes and hashes of the LUKS1 registry. */
    @Test
    @OnKernel
    void luks1() {
        exchange("--type luks1 --pbkdf-force-iterations 1000", """
                -c aes-xts-plain64 -s 512 --hash sha256
                -c aes-lrw-benbi -s 384 --hash sha1
                -c aes-cbc-essiv:sha256 -s 256 --hash sha512
                -c aes-cbc-elephant -s 256 --hash ripemd160
                -c twofish-xts-plain64 -s 256 --hash whirlpool
                -c serpent-cbc-essiv:sha256 -s 192 --hash sha384
                -c cast5-cbc-plain -s 128 --hash sha224
                -c cast6-ecb -s 256
                -c camellia-lrw-plain64 -s 256 -S 7 --offset 8192
                """);
    }

    @Test
    @OnKernel
    void luks2() {
        exchange("--type luks2 --pbkdf-memory 64", """
                --pbkdf argon2id --pbkdf-force-iterations 4 --label ours
                --pbkdf argon2i --pbkdf-force-iterations 5 --sector-size 512 -c aes-cbc-essiv:sha256 --luks2-metadata-size 64k
                --pbkdf pbkdf2 --pbkdf-force-iterations 1000 --hash sha512 --sector-size 1024 -c serpent-xts-plain64 -S 31
                --pbkdf-force-iterations 4 --sector-size 2048 -c aes-lrw-benbi -s 384 --offset 2048 | --keyslot-cipher twofish-cbc-essiv:sha256 --keyslot-key-size 128
                --pbkdf-force-iterations 4 --sector-size 4096 -c xchacha12,aes-adiantum-plain64 -s 256 --luks2-metadata-size 4M
                --pbkdf-force-iterations 4 --sector-size 512 -c xchacha20,aes-adiantum-plain64 -s 256 --offset 2048
                --pbkdf-force-iterations 4 --sector-size 4096 -c aes-cbc-elephant -s 256 --offset 2048 | --keyslot-cipher aes-xts-plain64 --keyslot-key-size 256
                """);
    }

    /** cryptsetup makes these only while it re-encrypts, so the JSON is edited. On a lone segment, cryptsetup 2.6
     * ignores both fields, so the kernel is told them directly. */
    @Test
    @OnKernel
    void aFixedSegmentWithAnIvTweak() {
        format("--size 128K --offset 1024");
        sh("""
                get c 4096 12288 | tr -d '\\0' | sed 's/"dynamic"/"65536"/; s/"iv_tweak":"0"/"iv_tweak":"4294967288"/' | put c 4096
                head -c 64 /dev/zero | put c 448; head -c 512 /dev/zero | put c 16384
                printf "$(get c 0 16384 | sum | sed 's/../\\\\x&/g')" | put c 448
                cryptview decrypt c plain -d key; cryptview key export c raw -d key
                """);
        assertThat(onKernel("""
                cryptsetup open -q c cryptview-fixed --type plain -c aes-xts-plain64 -s 512 -d raw --sector-size 4096 \\
                  --offset 1024 --size 128 --skip 4294967288 >/dev/null 2>&1
                sha256sum /dev/mapper/cryptview-fixed | cut -c1-64
                cryptsetup close cryptview-fixed
                """)).isEqualTo(sh("sum plain"));
    }

    @Test
    @OnKernel
    void plain() {
        List<String> volumes = List.of(
                "-c aes-cbc-essiv:sha256 -s 256 --hash ripemd160",
                "-c aes-xts-plain64 -s 512 --hash sha256 --offset 8 --skip 4294967288 --sector-size 4096",
                "-c aes-xts-plain64 -s 256 --hash plain --skip 16 --sector-size 2048 --iv-large-sectors",
                "-c aes-cbc-elephant -s 512 -d raw --keyfile-offset 3");
        sh("noise 64K >data; noise 100 >raw");
        StringBuilder kernel = new StringBuilder();
        for (int i = 0; i < volumes.size(); i++) {
            sh("cryptview encrypt data %d --type plain %s <key".formatted(i, volumes.get(i)));
            kernel.append("""
                    cryptsetup open %d cryptview-plain --type plain %s <key
                    cmp data /dev/mapper/cryptview-plain
                    tac data | dd of=/dev/mapper/cryptview-plain bs=64K iflag=fullblock conv=fsync status=none
                    cryptsetup close cryptview-plain
                    """.formatted(i, volumes.get(i)));
        }
        onKernel(kernel.toString());
        for (int i = 0; i < volumes.size(); i++) {
            assertThat(sh("cryptview decrypt %d - --type plain %s <key | sum".formatted(i, volumes.get(i))))
                    .isEqualTo(sh("tac data | sum"));
        }
    }

    @Test
    @OnKernel
    void detachedHeaders() {
        sh("noise 64K >data; cryptview encrypt data ours --header ours.h --type luks1 -d key \"${quick[@]}\"");
        onKernel("""
                cryptsetup open ours cryptview-detached --header ours.h -d key
                cmp data /dev/mapper/cryptview-detached
                cryptsetup close cryptview-detached
                truncate -s 64K theirs
                cryptsetup luksFormat -q theirs --type luks1 --header theirs.h -d key --pbkdf-force-iterations 1000
                cryptsetup open theirs cryptview-detached --header theirs.h -d key
                dd if=data of=/dev/mapper/cryptview-detached bs=64K conv=fsync status=none
                cryptsetup close cryptview-detached
                """);
        assertThat(sh("cryptview decrypt theirs - --header theirs.h -d key | sum"))
                .isEqualTo(sh("sum data"));
    }

    /** Each line has options that both programs take, and after a bar any that only cryptsetup has. */
    private void exchange(String common, String table) {
        List<String> rows = table.lines().toList();
        StringBuilder kernel = new StringBuilder();
        sh("noise 64K >data");
        for (int i = 0; i < rows.size(); i++) {
            String options = common + " " + rows.get(i);
            sh("""
                    cryptview format ours%1$d --size 64K -d key %2$s
                    cryptview mount ours%1$d m -d key
                    put m/volume.img <data
                    cryptview unmount m
                    truncate -r ours%1$d theirs%1$d
                    """.formatted(i, options.replaceFirst("\\|.*", "")));
            kernel.append("""
                    cryptsetup open ours%1$d cryptview-$$ -d key
                    cmp data /dev/mapper/cryptview-$$
                    cryptsetup close cryptview-$$
                    cryptsetup luksFormat -q theirs%1$d -d key %2$s
                    cryptsetup open theirs%1$d cryptview-$$ -d key
                    dd if=data of=/dev/mapper/cryptview-$$ bs=64K conv=fsync status=none
                    cryptsetup close cryptview-$$
                    """.formatted(i, options.replace("|", "")));
        }
        onKernel(kernel.toString());
        for (int i = 0; i < rows.size(); i++) {
            assertThat(sh("cryptview decrypt theirs" + i + " - -d key | sum"))
                    .as(rows.get(i))
                    .isEqualTo(sh("sum data"));
        }
    }
}
