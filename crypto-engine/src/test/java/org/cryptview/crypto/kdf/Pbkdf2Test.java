package org.cryptview.crypto.kdf;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import java.util.Random;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.digests.Blake2bDigest;
import org.bouncycastle.crypto.digests.Blake2sDigest;
import org.bouncycastle.crypto.digests.GOST3411_2012_256Digest;
import org.bouncycastle.crypto.digests.GOST3411_2012_512Digest;
import org.bouncycastle.crypto.digests.RIPEMD160Digest;
import org.bouncycastle.crypto.digests.SHA3Digest;
import org.bouncycastle.crypto.digests.SHA512tDigest;
import org.bouncycastle.crypto.digests.SM3Digest;
import org.bouncycastle.crypto.digests.WhirlpoolDigest;
import org.bouncycastle.crypto.generators.PKCS5S2ParametersGenerator;
import org.bouncycastle.crypto.params.KeyParameter;
import org.bouncycastle.crypto.util.DigestFactory;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.UnderTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.EnumSource;

class Pbkdf2Test {
    @Test
    void matchesRfc6070() {
        Secret password = Secret.adopt("pass\0word".getBytes(US_ASCII));
        Secret key = Pbkdf2.derive(Hash.SHA1, password, "sa\0lt".getBytes(US_ASCII), 4096, 16, UnderTest.ACCELERATOR);
        assertThat(HexFormat.of().formatHex(key.bytes())).isEqualTo("56fa6aa75548099dcc37d7f03425e0c3");
    }

    @ParameterizedTest
    @CsvFileSource(resources = "/hashes.tsv", delimiter = '\t')
    void matchesLibgcrypt(String hash, String expected) {
        byte[] password = new byte[200];
        for (int i = 0; i < password.length; i++) {
            password[i] = (byte) (7 * i + 1);
        }
        Secret key = Pbkdf2.derive(
                Hash.named(hash), Secret.adopt(password), "salt".getBytes(US_ASCII), 3, 70, UnderTest.ACCELERATOR);
        assertThat(HexFormat.of().formatHex(key.bytes())).isEqualTo(expected);
    }

    @ParameterizedTest
    @EnumSource
    void matchesBouncyCastleForPasswordsOfAnyBytes(Hash hash) {
        Random random = new Random(1);
        for (int length : new int[] {0, 1, 63, 64, 65, 128, 129, 1000}) {
            byte[] password = new byte[length];
            random.nextBytes(password);
            byte[] salt = {1, 2, 3};
            PKCS5S2ParametersGenerator peer = new PKCS5S2ParametersGenerator(peerDigest(hash));
            peer.init(password, salt, 3);

            assertThat(Pbkdf2.derive(hash, Secret.adopt(password), salt, 3, 70, UnderTest.ACCELERATOR)
                            .bytes())
                    .isEqualTo(((KeyParameter) peer.generateDerivedParameters(70 * 8)).getKey());
        }
    }

    private static Digest peerDigest(Hash hash) {
        return switch (hash) {
            case SHA1 -> DigestFactory.createSHA1();
            case SHA224 -> DigestFactory.createSHA224();
            case SHA256 -> DigestFactory.createSHA256();
            case SHA384 -> DigestFactory.createSHA384();
            case SHA512 -> DigestFactory.createSHA512();
            case RIPEMD160 -> new RIPEMD160Digest();
            case WHIRLPOOL -> new WhirlpoolDigest();
            case SHA512_224, SHA512_256 -> new SHA512tDigest(8 * hash.length());
            case SHA3_224, SHA3_256, SHA3_384, SHA3_512 -> new SHA3Digest(8 * hash.length());
            case BLAKE2B_160, BLAKE2B_256, BLAKE2B_384, BLAKE2B_512 -> new Blake2bDigest(8 * hash.length());
            case BLAKE2S_128, BLAKE2S_160, BLAKE2S_224, BLAKE2S_256 -> new Blake2sDigest(8 * hash.length());
            case SM3 -> new SM3Digest();
            case STRIBOG256 -> new GOST3411_2012_256Digest();
            case STRIBOG512 -> new GOST3411_2012_512Digest();
        };
    }
}
