package org.cryptview.formats.bitlocker;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.cryptview.disk.Content;
import org.cryptview.storage.Storage;

/** The size that a file system of Windows states in its boot sector. */
final class InnerFileSystem {
    private InnerFileSystem() {}

    /** Whether the plaintext holds all of it. For an unknown one, the answer is no. */
    static boolean fits(Storage plaintext) throws IOException {
        ByteBuffer boot = plaintext.read(0, BootSector.LENGTH).order(LITTLE_ENDIAN);
        return Content.of(plaintext)
                .map(content -> switch (content) {
                    // Its count leaves out the spare boot sector at the end.
                    case NTFS -> fits(boot.getLong(40) + 1, boot.getChar(11), plaintext);
                    case FAT ->
                        fits(
                                boot.getChar(19) != 0 ? boot.getChar(19) : BitLockerStructures.unsigned(boot, 32),
                                boot.getChar(11),
                                plaintext);
                    case EXFAT -> fits(boot.getLong(72), 1 << boot.get(108), plaintext);
                    default -> false;
                })
                .orElse(false);
    }

    private static boolean fits(long sectors, int sectorSize, Storage plaintext) {
        return BootSector.SECTOR_SIZES.contains(sectorSize) && sectors > 1 && sectors <= plaintext.size() / sectorSize;
    }
}
