package org.cryptview.crypto.sector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.security.SecureRandom;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.cryptview.crypto.Secret;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a tag notices, and the games of the FDE paper's Table 3 with an IV that is new for every write. */
class AuthenticatedCipherTest {
    private static final int SECTOR = 512;

    private static AuthenticatedCipher cipher(Authentication pair) {
        return new AuthenticatedCipher(
                SectorScheme.of(pair.spec(), SECTOR),
                Secret.adopt(Ciphers.key(pair.spec().defaultKeyLength())),
                new SecureRandom());
    }

    /** The attack on IND-CPA asks for the same sector twice, and looks for a block that repeats. */
    @ParameterizedTest
    @EnumSource
    void theSameBytesTwiceShareNoBlockIfTheIvIsRandom(Authentication pair) {
        byte[] first = new byte[SECTOR];
        byte[] second = new byte[SECTOR];
        try (AuthenticatedCipher cipher = cipher(pair)) {
            cipher.seal(5, 1, first, new byte[pair.tagLength()]);
            cipher.seal(5, 1, second, new byte[pair.tagLength()]);
        }
        long same = IntStream.range(0, SECTOR / 16)
                .filter(block -> Arrays.equals(first, 16 * block, 16 * block + 16, second, 16 * block, 16 * block + 16))
                .count();
        assertThat(same).isEqualTo(pair.isRandom() ? 0 : SECTOR / 16);
    }

    /** The attacks on IND-CCA have a changed ciphertext decrypted. XTS alone loses to them even with a diversifier. */
    @ParameterizedTest
    @EnumSource
    void noChangedCiphertextIsDecrypted(Authentication pair) {
        byte[] data = new byte[SECTOR];
        byte[] tag = new byte[pair.tagLength()];
        try (AuthenticatedCipher cipher = cipher(pair)) {
            cipher.seal(5, 1, data, tag);
            for (byte[] part : List.of(data, tag)) {
                for (int at = 0; at < part.length; at++) {
                    part[at] ^= 1;
                    byte[] offered = data.clone();
                    assertThat(cipher.open(5, 1, offered, tag)).isZero();
                    assertThat(offered).isEqualTo(data);
                    part[at] ^= 1;
                }
            }
            assertThat(cipher.open(6, 1, data, tag)).isZero();
            assertThat(cipher.open(5, 1, data, tag)).isOne();
            assertThat(data).containsOnly(0);
        }
    }

    @Test
    void noCipherWithoutTagsIsMadeInItsPlace() {
        assertThatThrownBy(() -> SectorCipher.create(
                        SectorScheme.of(Authentication.GCM.spec(), SECTOR), Secret.adopt(new byte[32])))
                .hasMessageContaining("tags");
        assertThatThrownBy(() -> Authentication.of(Optional.of("aegis128-random"), "aead"))
                .hasMessageContaining("aead with aegis128-random is not supported");
    }
}
