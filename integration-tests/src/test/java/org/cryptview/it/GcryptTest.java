package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.List;
import java.util.stream.Stream;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.UnderTest;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.crypto.sector.SectorCipher;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.os.accelerator.GcryptAccelerator;
import org.junit.jupiter.api.Test;

/** What the engine's own tests, which run here again, cannot see. */
class GcryptTest {
    private static final SectorScheme XTS = SectorScheme.of(CipherSpec.parse("aes-xts-plain64"), 512);

    @Test
    void theEnginesTestsReallyReachTheLibrary() {
        Secret key = Secret.random(32, new SecureRandom());
        for (String cipher : List.of("aes", "serpent", "twofish", "camellia")) {
            assertThat(UnderTest.ACCELERATOR.blocks(cipher, key)).as(cipher).isPresent();
        }
        assertThat(UnderTest.ACCELERATOR.xts("aes", key, 512)).isPresent();
        assertThat(Hash.values())
                .allMatch(hash -> UnderTest.ACCELERATOR
                        .pbkdf2(hash, key, new byte[8], 1, 8)
                        .isPresent());
    }

    /** libgcrypt would carry into the tweak's upper half. */
    @Test
    void sectorNumbersWrapRoundAsInJava() {
        Secret key = Secret.random(64, new SecureRandom());
        List<ByteBuffer> results = Stream.of(Accelerator.NONE, GcryptAccelerator.everywhere())
                .map(accelerator -> {
                    ByteBuffer sectors = ByteBuffer.allocateDirect(2048);
                    SectorCipher.create(XTS, key, accelerator).encrypt(-2, sectors, sectors);
                    return sectors;
                })
                .toList();
        assertThat(results.get(1)).isEqualTo(results.get(0));
    }
}
