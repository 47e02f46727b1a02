package org.cryptview.container;

import java.io.IOException;
import org.cryptview.crypto.Secret;
import org.cryptview.storage.Storage;

/** A header that is encrypted as a whole under one secret, as VeraCrypt's is. The container has it twice. */
public interface SealedHeader {
    /** The bytes that a backup must hold. They are as many whether or not there is a hidden volume. */
    Storage backup() throws IOException;

    /**
     * Checks that {@link #write} would run, and returns the function that the header would get.
     *
     * @throws org.cryptview.error.UnsupportedException if the container does not end with the second copy, or the
     *     function is none of the format's
     */
    Kdf check(Storage container, KdfRequest kdf) throws IOException;

    /**
     * Writes both copies, each with a new salt. What the request leaves open stays as it is. A crash at any point leaves
     * the old or the new secret working. A volume that is hidden in this one, or that hides it, keeps its own header.
     *
     * @param container the one that the header was read from, or for a backup the one that it belongs to
     */
    void write(Storage container, Secret volumeKey, Secret secret, KdfRequest kdf) throws IOException;

    /**
     * Puts a header that was read from a backup in its place, under the secret that opened it. Where there are two copies they get
     * new salts, since equal sectors would give the volume away.
     *
     * @return false if a copy keeps the secret that it had, since the container has grown beyond it
     */
    boolean restore(Storage container, Secret volumeKey, Secret secret, KeyStretcher stretcher) throws IOException;

    /** Whether guessing a secret under that function costs less than it does with the format's defaults. */
    default boolean isCheaperThanDefault(Kdf function) {
        return false;
    }
}
