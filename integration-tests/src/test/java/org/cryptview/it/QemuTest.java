package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** qemu has a LUKS1 of its own. */
@LittleCryptography
class QemuTest extends ShellTest {
    private static final String SECRET = "--object secret,id=s,file=key";

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            aes-xts-plain64      | cipher-mode=xts,ivgen-alg=plain64
            aes-cbc-essiv:sha256 | cipher-mode=cbc,ivgen-alg=essiv,ivgen-hash-alg=sha256,hash-alg=sha1
            """)
    void eachReadsWhatTheOtherWrote(String cipher, String qemuCipher) {
        String expected = sh("noise 3M >data; sum data");
        assertThat(sh("""
                cryptview encrypt data ours --type luks1 -c %s -d key "${quick[@]}"
                qemu-img convert %s --image-opts driver=luks,key-secret=s,file.filename=ours -O raw read
                sum read
                """.formatted(cipher, SECRET))).isEqualTo(expected);
        assertThat(sh("""
                without_benchmark qemu-img convert %s -O luks -o key-secret=s,iter-time=10,%s data theirs
                cryptview mount theirs m -d key
                sum m/volume.img
                """.formatted(SECRET, qemuCipher))).isEqualTo(expected);
    }
}
