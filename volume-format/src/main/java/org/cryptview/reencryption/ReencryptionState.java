package org.cryptview.reencryption;

import java.util.Optional;
import org.cryptview.storage.Run;

/**
 * Which bytes of a volume are under which key. The volume key is the old key, followed by the new one.
 *
 * @param done the bytes under the new key. Those that are neither here nor in the hotzone are under the old one.
 * @param keepsHoles whether holes were left as they are, and taken as zeros
 */
public record ReencryptionState(
        DataCipher oldCipher, DataCipher newCipher, Run done, Optional<Hotzone> hotzone, boolean keepsHoles) {
    /** The fewest bytes that are whole sectors to both ciphers. */
    public int sectorSize() {
        return Math.max(oldCipher.sectorSize(), newCipher.sectorSize());
    }
}
