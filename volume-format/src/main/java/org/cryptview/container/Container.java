package org.cryptview.container;

import java.io.IOException;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.crypto.Secret;
import org.cryptview.error.UnsupportedException;
import org.cryptview.error.WrongSecretException;
import org.cryptview.volume.Layout;

/** A container whose header has been read and found sound. Only {@link #keySlots} and {@link #reencryption} lead to writes. */
public interface Container {
    /** What the header tells without a secret. */
    ContainerInfo info();

    /**
     * Where the plaintext lies.
     *
     * @throws UnsupportedException if the volume cannot be served, whatever the secret
     */
    Layout layout() throws IOException;

    /**
     * The same, with what only the plaintext can tell. Once the volume is unlocked, this is the one to serve.
     *
     * @param volumeKey stays the caller's
     */
    default Layout layout(Secret volumeKey) throws IOException {
        return layout();
    }

    /**
     * Turns a passphrase, or the content of a key file, into the volume key.
     *
     * @param slot the only key slot to try, if any
     * @throws WrongSecretException if every key slot was tried and none fits
     */
    VolumeKey unlock(Secret passphrase, OptionalInt slot, KeyStretcher stretcher) throws IOException;

    /** Unlocks through any key slot, within the usual limits on cost. */
    default VolumeKey unlock(Secret passphrase) throws IOException {
        return unlock(passphrase, OptionalInt.empty(), KeyStretcher.standard());
    }

    /** The key, if the container keeps it unprotected. One with nothing encrypted has an empty key. */
    default Optional<VolumeKey> unlockWithoutSecret() throws IOException {
        return Optional.empty();
    }

    /** What to tell someone who expects a password to do, if none can: "its recovery password". */
    default Optional<String> unusualSecret() {
        return Optional.empty();
    }

    /**
     * Takes the volume key itself, as far as the format can check it.
     *
     * @throws WrongSecretException if it is not this volume's
     * @throws UnsupportedException if nothing confirms its length, as in LUKS2 with no key slot left; {@link
     *     #accept(Secret, int, KeyStretcher)} then takes it
     */
    VolumeKey accept(Secret volumeKey, KeyStretcher stretcher) throws IOException;

    /**
     * Takes the volume key itself, with the caller's word for its size.
     *
     * @param keyBits the size that the volume was made with. Working it out from {@code volumeKey} confirms nothing.
     * @throws WrongSecretException if the key has another size, or is not this volume's
     */
    default VolumeKey accept(Secret volumeKey, int keyBits, KeyStretcher stretcher) throws IOException {
        if (volumeKey.length() * 8L != keyBits) {
            throw new WrongSecretException(
                    "wrong volume key: it has " + volumeKey.length() * 8L + " bits, not the stated " + keyBits);
        }
        return accept(volumeKey, stretcher);
    }

    /**
     * The operations that change keys.
     *
     * @throws UnsupportedException if the format has none
     */
    default KeySlots keySlots() throws IOException {
        throw new UnsupportedException("only LUKS containers have key slots and headers that cryptview manages");
    }

    /**
     * The operations that change the volume key.
     *
     * @throws UnsupportedException if the format has none
     */
    default Reencryption reencryption() throws IOException {
        throw new UnsupportedException("only a LUKS2 container can be re-encrypted in place");
    }

    /** The header, if it is encrypted as a whole under one secret, and so has no key slots. */
    default Optional<SealedHeader> sealedHeader() {
        return Optional.empty();
    }
}
