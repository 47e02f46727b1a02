package org.cryptview.formats.bitlocker;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.UUID;
import org.cryptview.error.DamagedException;
import org.cryptview.storage.Storage;

/** Reads the pieces that BitLocker's structures are made of. */
final class BitLockerStructures {
    /** No offset is larger, so that two can be added. */
    static final long LARGEST_OFFSET = 1L << 60;

    private BitLockerStructures() {}

    /** The bytes at an offset that came from the volume itself, if they are all there. */
    static Optional<ByteBuffer> read(Storage storage, long offset, int length) throws IOException {
        return offset < 0 || length > storage.size() - offset
                ? Optional.empty()
                : Optional.of(storage.read(offset, length).order(LITTLE_ENDIAN));
    }

    static ByteBuffer from(ByteBuffer bytes, int offset) {
        return part(bytes, offset, bytes.limit() - offset);
    }

    static ByteBuffer part(ByteBuffer bytes, int offset, int length) {
        return bytes.slice(offset, length).order(LITTLE_ENDIAN);
    }

    static long unsigned(ByteBuffer bytes, int at) {
        return Integer.toUnsignedLong(bytes.getInt(at));
    }

    /** Windows stores a GUID's first three groups little-endian. */
    static UUID guid(ByteBuffer bytes, int at) {
        long high = unsigned(bytes, at) << 32 | (long) bytes.getChar(at + 4) << 16 | bytes.getChar(at + 6);
        return new UUID(high, Long.reverseBytes(bytes.getLong(at + 8)));
    }

    /** An offset or a length, which must be in whole sectors. */
    static long sectors(ByteBuffer bytes, int at, int sectorSize, String name) throws DamagedException {
        long value = bytes.getLong(at);
        require(
                value >= 0 && value <= LARGEST_OFFSET && value % sectorSize == 0,
                name + " is " + Long.toUnsignedString(value) + ", which is too large or not in whole sectors");
        return value;
    }

    static void require(boolean condition, String fault) throws DamagedException {
        if (!condition) {
            throw damaged(fault);
        }
    }

    static DamagedException damaged(String fault) {
        return new DamagedException("damaged BitLocker volume: " + fault);
    }
}
