package org.cryptview.crypto.sector;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.cryptview.crypto.UnsupportedAlgorithmException;

/** The pairs of a cipher and a check that LUKS2 can have over dm-integrity. Each sector has a tag: its MAC, then its IV. */
public enum Authentication {
    /** The one to choose: its IVs are long enough never to repeat. */
    XTS_RANDOM_SHA256("aes-xts-random", "hmac-sha256", 16, 32),
    /** The same with a longer MAC. */
    XTS_RANDOM_SHA512("aes-xts-random", "hmac-sha512", 16, 64),
    /** The IV is the sector's number, so the same bytes give the same ciphertext. */
    XTS_PLAIN64_SHA256("aes-xts-plain64", "hmac-sha256", 0, 32),
    /** The same with a longer MAC. */
    XTS_PLAIN64_SHA512("aes-xts-plain64", "hmac-sha512", 0, 64),
    /** With a random nonce of only 96 bits. */
    GCM("aes-gcm-random", "aead", 12, 16),
    /** RFC 8439, with a random nonce of only 96 bits. */
    CHACHA20("chacha20-random", "poly1305", 12, 16);

    private final String cipher;
    private final String integrity;
    private final int ivLength;
    private final int macLength;

    Authentication(String cipher, String integrity, int ivLength, int macLength) {
        this.cipher = cipher;
        this.integrity = integrity;
        this.ivLength = ivLength;
        this.macLength = macLength;
    }

    /**
     * Looks a pair up.
     *
     * @param cipher if empty, the best one for that check
     * @param integrity as cryptsetup's option spells it, or as its header does
     * @throws UnsupportedAlgorithmException if there is no such pair
     */
    public static Authentication of(Optional<String> cipher, String integrity) {
        return Stream.of(values())
                .filter(pair -> cipher.orElse(pair.cipher).equals(pair.cipher)
                        && List.of(pair.integrity, pair.inHeader()).contains(integrity))
                .findFirst()
                .orElseThrow(
                        () -> new UnsupportedAlgorithmException(
                                "integrity protection by " + integrity
                                        + cipher.map(name -> " with " + name).orElse("")
                                        + " is not supported (there are aes-xts-random and aes-xts-plain64 with hmac-sha256 or hmac-sha512, aes-gcm-random with aead, and chacha20-random with poly1305)"));
    }

    /** The pair as a cipher spec, for a {@link SectorScheme}. */
    public CipherSpec spec() {
        return new CipherSpec(cipher, this);
    }

    /** The check, as {@code --integrity} takes it. */
    public String integrity() {
        return integrity;
    }

    /** The check, as a LUKS2 header names it. */
    public String inHeader() {
        return integrity.replaceFirst("^hmac-(.*)", "hmac($1)");
    }

    /** Bytes that are kept beside each sector. */
    public int tagLength() {
        return macLength + ivLength;
    }

    /** Bytes at the end of the volume key that key the MAC. A cipher with a MAC of its own has none. */
    public int macKeyLength() {
        return isXts() ? macLength : 0;
    }

    /** Whether every write draws a new IV. */
    public boolean isRandom() {
        return ivLength > 0;
    }

    /** Whether two writes may come to draw the same IV, which breaks the protection. */
    public boolean hasShortNonce() {
        return !isXts();
    }

    boolean isXts() {
        return this != GCM && this != CHACHA20;
    }

    int ivLength() {
        return ivLength;
    }

    int macLength() {
        return macLength;
    }

    List<Integer> keyLengths() {
        return isXts()
                ? List.of(32 + macLength, 48 + macLength, 64 + macLength)
                : this == GCM ? List.of(16, 24, 32) : List.of(32);
    }
}
