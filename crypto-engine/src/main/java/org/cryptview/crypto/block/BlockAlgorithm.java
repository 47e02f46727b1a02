package org.cryptview.crypto.block;

import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.Secret;

/** The list of block ciphers. */
public enum BlockAlgorithm {
    AES,
    SERPENT,
    TWOFISH,
    CAST5,
    CAST6,
    CAMELLIA,
    ARIA,
    SM4,
    BLOWFISH,
    KUZNYECHIK;

    public int blockLength() {
        return this == CAST5 || this == BLOWFISH ? 8 : 16;
    }

    public List<Integer> keyLengths() {
        return switch (this) {
            case AES, TWOFISH, CAMELLIA, ARIA -> List.of(16, 24, 32);
            case SERPENT, CAST6 -> List.of(16, 20, 24, 28, 32);
            case CAST5 -> List.of(5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16);
            case SM4 -> List.of(16);
            case KUZNYECHIK -> List.of(32);
            case BLOWFISH -> IntStream.rangeClosed(4, 56).boxed().toList();
        };
    }

    BlockCipher keyed(Secret key, Accelerator accelerator) {
        return accelerator
                .blocks(toString(), key)
                .<BlockCipher>map(AcceleratedCipher::new)
                .orElseGet(() -> this == AES ? new JdkAes(key) : new BouncyCastleCipher(this, key));
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
