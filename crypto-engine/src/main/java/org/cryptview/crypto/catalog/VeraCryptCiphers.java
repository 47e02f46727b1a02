package org.cryptview.crypto.catalog;

import java.util.List;
import java.util.stream.Stream;

/** The ciphers and cascades that VeraCrypt has, in cryptsetup's spelling, with the likely ones first. */
public final class VeraCryptCiphers {
    /** Those that TrueCrypt has too. */
    public static final List<String> TRUECRYPT = List.of(
            "aes",
            "serpent",
            "twofish",
            "twofish-aes",
            "serpent-twofish-aes",
            "aes-serpent",
            "aes-twofish-serpent",
            "serpent-twofish");

    private static final List<String> LATER = List.of(
            "camellia",
            "kuznyechik",
            "kuznyechik-camellia",
            "twofish-kuznyechik",
            "serpent-camellia",
            "aes-kuznyechik",
            "camellia-serpent-kuznyechik");

    public static final List<String> ALL =
            Stream.concat(TRUECRYPT.stream(), LATER.stream()).toList();

    private VeraCryptCiphers() {}
}
