package org.cryptview.formats.tcrypt;

import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Optional;
import java.util.zip.CRC32;
import org.cryptview.container.TcryptOptions;
import org.cryptview.crypto.Secret;
import org.cryptview.error.ContainerException;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;

/**
 * The fields of a decrypted header, without its salt and its keys. All are big-endian.
 *
 * @param required the oldest release that opens it, as 0x0600 for 6.0
 * @param hiddenSize 0 but in the header of a hidden volume
 * @param encryptedSize less than {@code size} while the volume is being encrypted in place
 */
record Header(
        boolean isVeraCrypt,
        int version,
        int required,
        long hiddenSize,
        long size,
        long offset,
        long encryptedSize,
        int flags,
        int sectorSize) {
    static final int LENGTH = 512;
    static final int SALT = 64;
    static final int KEYS_AT = 256;

    private static final int VERA = 0x56455241;
    private static final int TRUE = 0x54525545;
    private static final int NEWEST = 5;
    private static final int SYSTEM_FLAG = 1;
    private static final int KEYS_CRC_AT = 72;
    private static final int SIZES_AT = 92;
    private static final int FIELDS_CRC_AT = 252;

    /** As VeraCrypt makes it. */
    static Header forNew(long size, int sectorSize) {
        return new Header(true, NEWEST, 0x010b, 0, size, TcryptOptions.HEADER_AREA, size, 0, sectorSize);
    }

    /** Empty if it has no magic, which is how a wrong key shows. With the magic, a checksum that fails means damage. */
    static Optional<Header> parse(byte[] plain) throws ContainerException {
        ByteBuffer bytes = ByteBuffer.wrap(plain);
        int magic = bytes.getInt(SALT);
        if (magic != VERA && magic != TRUE) {
            return Optional.empty();
        }
        int version = bytes.getChar(SALT + 4);
        if (version == 0 || version > NEWEST) {
            throw new UnsupportedException(
                    "the secret fits, but version " + version + " of the header is not supported");
        }
        require(bytes.getInt(KEYS_CRC_AT) == crc(plain, KEYS_AT, LENGTH), "its keys fail their checksum");
        require(
                version < 4 || bytes.getInt(FIELDS_CRC_AT) == crc(plain, SALT, FIELDS_CRC_AT),
                "its fields fail their checksum");
        bytes.position(SIZES_AT);
        // Where later versions have these fields, the first two have bytes that mean nothing.
        boolean placed = version >= 3;
        Header header = new Header(
                magic == VERA,
                version,
                bytes.getChar(SALT + 6),
                bytes.getLong(),
                placed ? bytes.getLong() : 0,
                placed ? bytes.getLong() : 0,
                placed ? bytes.getLong() : 0,
                placed ? bytes.getInt() : 0,
                placed ? bytes.getInt() : 0);
        header.check();
        return Optional.of(header);
    }

    private void check() throws DamagedException {
        require(isWholeUnits(hiddenSize), "the hidden volume's size is " + hiddenSize);
        require(isWholeUnits(size), "the volume's size is " + size);
        require(isWholeUnits(offset), "the data's offset is " + offset);
        require(isWholeUnits(encryptedSize), "the encrypted size is " + encryptedSize);
        require(
                version < 5 || (sectorSize >= LENGTH && sectorSize <= 4096 && sectorSize % LENGTH == 0),
                "its sectors have " + sectorSize + " bytes");
    }

    /** No disk comes near the limit, and below it no sum overflows. */
    private static boolean isWholeUnits(long bytes) {
        return bytes >= 0 && bytes < 1L << 60 && bytes % LENGTH == 0;
    }

    static void require(boolean sound, String fault) throws DamagedException {
        if (!sound) {
            throw new DamagedException(
                    "the secret fits, but the header is damaged: " + fault,
                    "--tcrypt-backup takes the copy at the container's end");
        }
    }

    /** A backup of one header does not show where that lay, and restored to another's place it would destroy that one. */
    void checkBelongsAt(Spot spot) throws UnsupportedException {
        if (version >= 4 && ((flags & SYSTEM_FLAG) != 0) != (spot == Spot.SYSTEM)) {
            throw misplaced(spot != Spot.SYSTEM, "a system disk's", "--tcrypt-system");
        }
        if (spot != Spot.SYSTEM && (hiddenSize != 0) != spot.isHidden()) {
            throw misplaced(hiddenSize != 0, "a hidden volume's", "--tcrypt-hidden");
        }
        if (spot.isBackup() && hasOldLayout()) {
            throw misplaced(false, "one that has a copy", "--tcrypt-backup");
        }
    }

    private static UnsupportedException misplaced(boolean is, String kind, String option) {
        return new UnsupportedException(
                "the secret fits, but the header is " + (is ? "" : "not ") + kind,
                (is ? "add " : "leave out ") + option);
    }

    /** Before TrueCrypt 6, the data followed one header at once. A later release keeps that when it rewrites the header. */
    boolean hasOldLayout() {
        return !isVeraCrypt && (version < 4 || required < 0x0600);
    }

    /** With a new salt and an XTS key, ready to be encrypted. The result is the caller's to wipe. */
    Secret with(Secret key, SecureRandom random) {
        Secret plain = Secret.random(LENGTH, random);
        byte[] array = plain.bytes();
        Arrays.fill(array, SALT, KEYS_AT, (byte) 0);
        ByteBuffer bytes = ByteBuffer.wrap(array).put(KEYS_AT, key.bytes());
        bytes.position(SALT)
                .putInt(isVeraCrypt ? VERA : TRUE)
                .putChar((char) version)
                .putChar((char) required)
                .putInt(crc(array, KEYS_AT, LENGTH));
        bytes.position(SIZES_AT)
                .putLong(hiddenSize)
                .putLong(size)
                .putLong(offset)
                .putLong(encryptedSize)
                .putInt(flags)
                .putInt(sectorSize);
        bytes.putInt(FIELDS_CRC_AT, crc(array, SALT, FIELDS_CRC_AT));
        return plain;
    }

    private static int crc(byte[] bytes, int from, int to) {
        CRC32 crc = new CRC32();
        crc.update(bytes, from, to - from);
        return (int) crc.getValue();
    }
}
