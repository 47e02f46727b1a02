package org.cryptview.formats.tcrypt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.cryptview.container.Kdf;
import org.cryptview.container.KdfFunction;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.KeyStretcher;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.sector.Traits;
import org.cryptview.error.UnsupportedException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The costs, from VeraCrypt's pages "Header Key Derivation" and "PIM". */
class DerivationTest {
    @ParameterizedTest
    @CsvSource({
        "sha512, 0, false, 500000",
        "sha512, 485, false, 500000",
        "sha256, 1, false, 16000",
        "ripemd160, 0, false, 655331",
        "ripemd160, 0, true, 327661",
        "sha256, 0, true, 200000",
        "blake2s-256, 10, true, 20480",
        "sha512, 0, true, 500000",
        "whirlpool, 10, true, 25000"
    })
    void pbkdf2(String hash, int pim, boolean system, long rounds) {
        assertThat(Derivation.veraCrypt(hash, pim, system).kdf()).isEqualTo(new Kdf.Pbkdf2(hash, rounds));
    }

    @ParameterizedTest
    @CsvSource({"0, 6, 416", "1, 3, 64", "8, 5, 288", "31, 13, 1024", "32, 14, 1024", "33, 15, 1024"})
    void argon2(int pim, long passes, long mebibytes) {
        assertThat(Derivation.veraCrypt("argon2id", pim, false).kdf())
                .isEqualTo(new Kdf.MemoryHard("argon2id", passes, mebibytes << 10, 1));
    }

    @Test
    void aPimIsKeptOnlyWhereItMeansTheSame() throws UnsupportedException {
        KeyStretcher stretcher = KeyStretcher.standard();
        assertThat(Derivation.veraCrypt("sha512", 12, false)
                        .changedBy(new KdfRequest(stretcher).hash(Hash.SHA256))
                        .kdf())
                .isEqualTo(new Kdf.Pbkdf2("sha256", 27_000));
        Derivation argon2 = Derivation.veraCrypt("argon2id", 12, false);
        KdfRequest pbkdf2 = new KdfRequest(stretcher).function(KdfFunction.PBKDF2);
        assertThatThrownBy(() -> argon2.changedBy(pbkdf2)).hasMessageContaining("quite another cost");
        assertThat(argon2.changedBy(pbkdf2.stretcher(stretcher.withPim(0))).kdf())
                .isEqualTo(new Kdf.Pbkdf2("sha512", 500_000));
    }

    @Test
    void aPimRulesTrueCryptOut() {
        assertThat(Derivation.all(0, false)).anyMatch(Derivation::isTrueCrypt);
        assertThat(Derivation.all(1, false)).hasSize(7).noneMatch(Derivation::isTrueCrypt);
    }

    @Test
    void everyXtsCascadeIsKnownAsVeraCrypts() {
        assertThat(Cascade.ALL)
                .hasSize(23)
                .allMatch(cascade ->
                        cascade.isXts() == new Traits(cascade.spec()).peers().contains(Traits.Peer.VERACRYPT));
    }
}
