package org.cryptview.formats.luks;

import java.io.IOException;
import org.cryptview.container.ContainerInfo;
import org.cryptview.container.Kdf;
import org.cryptview.container.KeyStretcher;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.UnsupportedAlgorithmException;
import org.cryptview.error.ContainerException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.storage.Storage;

/** One copy of the volume key, under one passphrase. */
public final class KeySlot {
    private final int number;
    private final Kdf kdf;
    private final byte[] salt;
    private final KeyMaterial material;

    public KeySlot(int number, Kdf kdf, byte[] salt, KeyMaterial material) {
        this.number = number;
        this.kdf = kdf;
        this.salt = salt;
        this.material = material;
    }

    /** Writes and syncs the material of a new slot. The header does not yet refer to it. */
    public static KeySlot store(
            Storage header,
            int number,
            Kdf kdf,
            KeyMaterial material,
            Secret volumeKey,
            Secret passphrase,
            KeyStretcher stretcher)
            throws IOException {
        KeySlot slot = new KeySlot(number, kdf, Fields.random(Fields.SALT_LENGTH), material);
        slot.check(stretcher);
        try (Secret slotKey = slot.slotKey(passphrase, stretcher)) {
            header.write(material.offset(), material.seal(volumeKey, slotKey));
        }
        header.sync();
        return slot;
    }

    public int number() {
        return number;
    }

    public Kdf kdf() {
        return kdf;
    }

    public byte[] salt() {
        return salt;
    }

    public KeyMaterial material() {
        return material;
    }

    /** The same slot, once its material has been copied elsewhere. */
    public KeySlot at(long offset) {
        return new KeySlot(number, kdf, salt, material.at(offset));
    }

    public ContainerInfo.Key info() {
        return new ContainerInfo.Key(String.valueOf(number), kdf.name(), kdf.details());
    }

    /** A candidate for the volume key, which only the digest can judge. */
    Secret open(Storage header, Secret passphrase, KeyStretcher stretcher) throws IOException {
        check(stretcher);
        try (Secret slotKey = slotKey(passphrase, stretcher)) {
            return material.open(header, slotKey);
        }
    }

    private void check(KeyStretcher stretcher) throws ContainerException {
        stretcher.check(kdf, toString());
        try {
            material.checkSupported();
        } catch (UnsupportedAlgorithmException e) {
            throw new UnsupportedException(this + ": " + e.getMessage());
        }
    }

    private Secret slotKey(Secret passphrase, KeyStretcher stretcher) throws ContainerException {
        return stretcher.derive(kdf, passphrase, salt, material.cipherKeyLength());
    }

    @Override
    public String toString() {
        return "key slot " + number;
    }
}
