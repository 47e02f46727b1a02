package org.cryptview.reencryption;

import java.nio.ByteBuffer;
import java.util.Optional;
import org.cryptview.crypto.Hash;
import org.cryptview.storage.Run;

/**
 * The bytes that were being rewritten when a re-encryption was cut off. Any of their sectors may be under either key.
 *
 * @param hash that of the checksums, or empty if there is a journal in their place
 * @param blockSize the bytes that one checksum covers
 * @param saved a checksum of each block's old ciphertext; or the journal, which is that ciphertext
 */
public record Hotzone(Run range, Optional<Hash> hash, int blockSize, ByteBuffer saved) {
    /**
     * Turns stored blocks back into their old ciphertext, in place. Doing so twice does no harm.
     *
     * @param position in the volume, at the start of a block
     */
    public void restore(long position, ByteBuffer blocks, CipherPair ciphers) {
        int start = (int) (position - range.start());
        if (hash.isEmpty()) {
            blocks.put(blocks.position(), saved, start, blocks.remaining());
            return;
        }
        // cryptsetup lets a file end within a block, and has no usable checksum for that. It stays as it is.
        for (int at = 0; at + blockSize <= blocks.remaining(); at += blockSize) {
            byte[] checksum = new byte[hash.get().length()];
            saved.get((start + at) / blockSize * checksum.length, checksum);
            new BlockRecovery(ciphers, hash.get(), checksum, position + at)
                    .restore(blocks.slice(blocks.position() + at, blockSize));
        }
    }
}
