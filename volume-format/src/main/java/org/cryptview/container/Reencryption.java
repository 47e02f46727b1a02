package org.cryptview.container;

import java.io.IOException;
import java.util.Map;
import java.util.Set;
import org.cryptview.crypto.Secret;

/**
 * Gives a container a new volume key in place, in cryptsetup's format. After a crash at any point, the container opens
 * read-only with all its data, and {@link #proceed} finishes the work.
 *
 * <p>The caller keeps all others away from the header and from the data. Afterwards the container must be opened anew.
 */
public interface Reencryption {
    /** Is told how far the work has come, between its zones. */
    @FunctionalInterface
    interface Progress {
        /** Returns false to stop it there. Both numbers are bytes. */
        boolean goesOn(long done, long total);
    }

    /** Whether one has been begun, by us or by cryptsetup, and not been finished. */
    boolean isUnfinished() throws IOException;

    /**
     * Refuses what {@link #begin} would, without a secret and without writing. It does not know whether what is in the volume
     * can bear larger sectors.
     */
    void check(ReencryptionOptions options, Set<Integer> keptSlots) throws IOException;

    /**
     * Makes the new key, and stores it in the header beside the old one. No data is changed yet.
     *
     * @param key the present volume key
     * @param passphrases by key slot, for the new key. Every other slot of the volume goes, and so does a token that has no
     *     slot left.
     * @return what unlocking the container gives from now on: the old key, followed by the new one
     */
    VolumeKey begin(ReencryptionOptions options, VolumeKey key, Map<Integer, Secret> passphrases) throws IOException;

    /**
     * Repairs what a crash has left, and re-encrypts the rest of the data. At the end, the old key is in no slot.
     *
     * @return false if {@code progress} has stopped it
     */
    boolean proceed(ReencryptionOptions options, VolumeKey keys, Progress progress) throws IOException;
}
