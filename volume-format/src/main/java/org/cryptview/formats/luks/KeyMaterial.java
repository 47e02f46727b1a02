package org.cryptview.formats.luks;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.kdf.AntiForensicSplitter;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.crypto.sector.SectorCipher;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.storage.Storage;

/**
 * Where and how a slot stores the volume key: split into stripes, then encrypted with the key from the passphrase.
 *
 * @param offset in bytes from the start of the header
 * @param cipherKeyLength bytes to derive from the passphrase
 * @param keyLength bytes in the volume key
 */
public record KeyMaterial(long offset, String cipher, int cipherKeyLength, int keyLength, int stripes, String hash) {
    public static final int USUAL_STRIPES = 4000;

    /** Limits far above anything real, which keep a damaged header from taking all memory. */
    public static final int MOST_STRIPES = 65_536;

    public static final int LONGEST_KEY = 512;

    /** Bytes on disk: the stripes, padded to whole sectors. */
    public int length() {
        return (int) Fields.roundUp((long) keyLength * stripes, Fields.SECTOR);
    }

    public long end() {
        return offset + length();
    }

    public KeyMaterial at(long otherOffset) {
        return new KeyMaterial(otherOffset, cipher, cipherKeyLength, keyLength, stripes, hash);
    }

    public boolean overlaps(KeyMaterial other) {
        return offset < other.end() && other.offset < end();
    }

    /** Sectors are numbered from the material's own start, so a copy elsewhere opens with the same passphrase. */
    public void copyTo(Storage header, long otherOffset) throws IOException {
        header.write(otherOffset, header.read(offset, length()));
        header.sync();
    }

    /** Refuses names that the engine does not know, before any time goes into deriving a key. */
    public void checkSupported() {
        scheme().spec().checkKeyLength(cipherKeyLength);
        Hash.named(hash);
    }

    /** What the material holds under this key: the volume key if the passphrase was right, and noise otherwise. */
    Secret open(Storage header, Secret slotKey) throws IOException {
        ByteBuffer stored = header.read(offset, length());
        try (SectorCipher sectors = SectorCipher.create(scheme(), slotKey);
                Secret split = Secret.adopt(new byte[length()])) {
            sectors.decrypt(0, stored, ByteBuffer.wrap(split.bytes()));
            return AntiForensicSplitter.merge(split, keyLength, stripes, Hash.named(hash));
        }
    }

    ByteBuffer seal(Secret volumeKey, Secret slotKey) {
        ByteBuffer sealed = ByteBuffer.allocate(length());
        try (SectorCipher sectors = SectorCipher.create(scheme(), slotKey);
                Secret split = AntiForensicSplitter.split(volumeKey, stripes, Hash.named(hash), Fields.RANDOM)) {
            sealed.put(0, split.bytes());
            sectors.encrypt(0, sealed, sealed);
        }
        return sealed;
    }

    /** Overwrites the material with random bytes, and syncs. */
    public void destroy(Storage header) throws IOException {
        header.write(offset, ByteBuffer.wrap(Fields.random(length())));
        header.sync();
    }

    private SectorScheme scheme() {
        return SectorScheme.of(CipherSpec.parse(cipher), Fields.SECTOR);
    }
}
