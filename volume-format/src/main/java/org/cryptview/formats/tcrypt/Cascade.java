package org.cryptview.formats.tcrypt;

import static java.util.stream.Collectors.joining;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.catalog.VeraCryptCiphers;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.crypto.sector.SectorCipher;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.error.UnsupportedException;

/** One of the format's ciphers, or a chain of them, in XTS or LRW. */
record Cascade(CipherSpec spec) {
    private static final String XTS = "-xts-plain64";

    /** LRW's tweak key has half of the room that is kept for it, before the other keys. */
    private static final int LRW_TWEAK = 16;

    private static final int LRW_KEYS_AT = 32;

    /** The likely ones first. */
    static final List<Cascade> ALL = Stream.concat(
                    VeraCryptCiphers.ALL.stream().map(name -> name + XTS),
                    VeraCryptCiphers.TRUECRYPT.stream().map(name -> name + "-lrw-benbi"))
            .map(name -> new Cascade(CipherSpec.parse(name)))
            .toList();

    /** One that a new volume may have. */
    static Cascade forNew(String name) throws UnsupportedException {
        String lower = name.toLowerCase(Locale.ROOT);
        return ALL.stream()
                .filter(cascade ->
                        cascade.isXts() && List.of(lower, lower + XTS).contains(cascade.toString()))
                .findFirst()
                .orElseThrow(() -> new UnsupportedException("VeraCrypt has no cipher " + name, "it has " + names()));
    }

    static String names() {
        return VeraCryptCiphers.ALL.stream().collect(joining(", "));
    }

    boolean isXts() {
        return toString().endsWith(XTS);
    }

    /** Its units have 512 bytes, whatever the size of the disk's sectors. */
    SectorScheme scheme() {
        return SectorScheme.of(spec, Header.LENGTH);
    }

    int keyLength() {
        return spec.defaultKeyLength();
    }

    /** The bytes of a header's key area, or of a derived key, that {@link #keyFrom} needs. */
    int areaLength() {
        return isXts() ? keyLength() : keyLength() - LRW_TWEAK + LRW_KEYS_AT;
    }

    /** The key as the engine takes it, from bytes as the format lays them out. */
    Secret keyFrom(byte[] bytes, int at) {
        byte[] key = new byte[keyLength()];
        if (isXts()) {
            System.arraycopy(bytes, at, key, 0, key.length);
        } else {
            System.arraycopy(bytes, at + LRW_KEYS_AT, key, 0, key.length - LRW_TWEAK);
            System.arraycopy(bytes, at, key, key.length - LRW_TWEAK, LRW_TWEAK);
        }
        return Secret.adopt(key);
    }

    /** Encrypts or decrypts a header after its salt, as the start of unit 0. The result is the caller's to wipe. */
    Secret apply(boolean encrypting, Secret derived, byte[] header) {
        try (Secret key = keyFrom(derived.bytes(), 0);
                SectorCipher cipher = SectorCipher.create(scheme(), key);
                Secret unit = Secret.adopt(Arrays.copyOfRange(header, Header.SALT, Header.SALT + Header.LENGTH))) {
            ByteBuffer bytes = ByteBuffer.wrap(unit.bytes());
            if (encrypting) {
                cipher.encrypt(0, bytes, bytes);
            } else {
                cipher.decrypt(0, bytes, bytes);
            }
            byte[] result = header.clone();
            System.arraycopy(unit.bytes(), 0, result, Header.SALT, Header.LENGTH - Header.SALT);
            return Secret.adopt(result);
        }
    }

    @Override
    public String toString() {
        return spec.toString();
    }
}
