package org.cryptview.reencryption;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.List;
import java.util.Optional;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.sector.SectorScheme;

/**
 * Finds the old ciphertext of one block of a hotzone, by its checksum.
 *
 * <p>cryptsetup takes every block that fails its checksum as rewritten. That loses a block which a power cut has torn, and
 * the whole zone if the checksums never reached the disk. So here a block counts as rewritten only if turning it back gives
 * the checksum. Failing that, each of its pieces is tried as old and as new. That works for every mode in which a piece
 * depends only on those before it, as in XTS, LRW and CBC.
 */
final class BlockRecovery {
    /** A block of 4096 bytes has as many pieces that a disk writes whole. Each more would double the search. */
    private static final int MOST_PIECES = 8;

    private final CipherPair ciphers;
    private final Hash hash;
    private final byte[] checksum;
    private final long position;

    BlockRecovery(CipherPair ciphers, Hash hash, byte[] checksum, long position) {
        this.ciphers = ciphers;
        this.hash = hash;
        this.checksum = checksum;
        this.position = position;
    }

    /** A block that nothing explains is left as it is. */
    void restore(ByteBuffer block) {
        if (fits(block)) {
            return;
        }
        ByteBuffer turnedBack = copy(block);
        ciphers.decryptNew(position, turnedBack);
        ciphers.encryptOld(position, turnedBack);
        Optional<ByteBuffer> old = fits(turnedBack) ? Optional.of(turnedBack) : search(block, 0, block, block);
        old.ifPresent(found -> block.put(0, found, 0, found.limit()));
    }

    /** Before {@code from}, the two guesses are the block's old and new ciphertext. From there on, they are what is stored. */
    private Optional<ByteBuffer> search(ByteBuffer stored, int from, ByteBuffer oldGuess, ByteBuffer newGuess) {
        if (from == stored.limit()) {
            return Optional.of(oldGuess).filter(this::fits);
        }
        int length = Math.max(SectorScheme.CLASSIC_SECTOR, stored.limit() / MOST_PIECES);
        for (ByteBuffer oldPiece : ifRewritten(newGuess, from, length)) {
            Optional<ByteBuffer> found =
                    search(stored, from + length, copy(oldGuess).put(from, oldPiece, 0, length), newGuess);
            if (found.isPresent()) {
                return found;
            }
        }
        ByteBuffer rewritten = copy(oldGuess);
        ciphers.reencrypt(position, rewritten);
        return search(stored, from + length, oldGuess, copy(newGuess).put(from, rewritten, from, length));
    }

    /** What a piece held before, if it is new. Zeros may have been a hole. */
    private List<ByteBuffer> ifRewritten(ByteBuffer newGuess, int from, int length) {
        ByteBuffer block = copy(newGuess);
        ByteBuffer piece = block.slice(from, length);
        ByteBuffer hole = ByteBuffer.allocate(length);
        ciphers.decryptNew(position, block);
        boolean mayBeHole = ciphers.isSparse() && piece.equals(hole);
        ciphers.encryptOld(position, block);
        return mayBeHole ? List.of(hole, piece) : List.of(piece);
    }

    private boolean fits(ByteBuffer oldCiphertext) {
        MessageDigest digest = hash.newDigest();
        digest.update(oldCiphertext.duplicate());
        return MessageDigest.isEqual(digest.digest(), checksum);
    }

    private static ByteBuffer copy(ByteBuffer block) {
        return ByteBuffer.allocate(block.limit()).put(0, block, 0, block.limit());
    }
}
