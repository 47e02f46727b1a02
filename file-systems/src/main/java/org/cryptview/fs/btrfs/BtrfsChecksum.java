package org.cryptview.fs.btrfs;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.zip.CRC32C;
import net.jpountz.xxhash.XXHashFactory;
import org.cryptview.crypto.Hash;
import org.cryptview.error.UnsupportedException;

/** The checksums, in the order of their numbers in the superblock. */
enum BtrfsChecksum {
    CRC(Integer.BYTES),
    XXHASH(Long.BYTES),
    SHA256(32),
    BLAKE2(32);

    /** The room for it at the start of a superblock or a node, which it does not cover. */
    private static final int FIELD = 32;

    final int length;

    BtrfsChecksum(int length) {
        this.length = length;
    }

    static BtrfsChecksum ofType(int type) throws UnsupportedException {
        if (type >= values().length) {
            throw new UnsupportedException("cryptview does not read a file system with the unknown checksum " + type);
        }
        return values()[type];
    }

    boolean matchesOwn(ByteBuffer block) {
        return matches(
                block.slice(FIELD, block.limit() - FIELD),
                block.slice(0, length).order(LITTLE_ENDIAN),
                0);
    }

    /** It takes the remaining bytes. The sums are in little-endian order. */
    boolean matches(ByteBuffer bytes, ByteBuffer sums, int sumAt) {
        return switch (this) {
            case CRC -> {
                CRC32C sum = new CRC32C();
                sum.update(bytes);
                yield (int) sum.getValue() == sums.getInt(sumAt);
            }
            case XXHASH -> XXHashFactory.safeInstance().hash64().hash(bytes, 0) == sums.getLong(sumAt);
            case SHA256, BLAKE2 -> {
                MessageDigest digest = (this == SHA256 ? Hash.SHA256 : Hash.BLAKE2B_256).newDigest();
                digest.update(bytes);
                yield ByteBuffer.wrap(digest.digest()).equals(sums.slice(sumAt, length));
            }
        };
    }
}
