package org.cryptview.fs.fat;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.cryptview.fs.Superblocks;
import org.cryptview.storage.Storage;

/** The BIOS parameter block, with the field names of Microsoft's specification. Nothing in it has been checked. */
final class FatBootSector {
    private static final int LENGTH = 90;
    private static final int BYTES_PER_SECTOR = 11;
    private static final int SECTORS_PER_CLUSTER = 13;
    private static final int RESERVED_SECTORS = 14;
    private static final int NUMBER_OF_FATS = 16;
    private static final int ROOT_ENTRY_COUNT = 17;
    private static final int TOTAL_SECTORS_16 = 19;
    private static final int FAT_SIZE_16 = 22;
    private static final int TOTAL_SECTORS_32 = 32;
    private static final int FAT_SIZE_32 = 36;
    private static final int EXTENDED_FLAGS = 40;
    private static final int ROOT_CLUSTER = 44;

    private static final int ONE_ACTIVE_TABLE = 0x80;

    private final ByteBuffer bytes;

    private FatBootSector(ByteBuffer bytes) {
        this.bytes = bytes;
    }

    static FatBootSector read(Storage volume) throws IOException {
        return new FatBootSector(Superblocks.read(volume, 0, LENGTH));
    }

    int sectorSize() {
        return bytes.getChar(BYTES_PER_SECTOR);
    }

    int clusterSize() {
        return sectorSize() * Byte.toUnsignedInt(bytes.get(SECTORS_PER_CLUSTER));
    }

    long sectors() {
        return bytes.getChar(TOTAL_SECTORS_16) != 0
                ? bytes.getChar(TOTAL_SECTORS_16)
                : Integer.toUnsignedLong(bytes.getInt(TOTAL_SECTORS_32));
    }

    boolean isFat32() {
        return bytes.getChar(FAT_SIZE_16) == 0;
    }

    long tablesStart() {
        return (long) sectorSize() * bytes.getChar(RESERVED_SECTORS);
    }

    /** The bytes of one allocation table. */
    long tableSize() {
        return sectorSize()
                * (isFat32() ? Integer.toUnsignedLong(bytes.getInt(FAT_SIZE_32)) : bytes.getChar(FAT_SIZE_16));
    }

    int tables() {
        return Byte.toUnsignedInt(bytes.get(NUMBER_OF_FATS));
    }

    int activeTable() {
        return isFat32() && (bytes.get(EXTENDED_FLAGS) & ONE_ACTIVE_TABLE) != 0 ? bytes.get(EXTENDED_FLAGS) & 0xf : 0;
    }

    /** Of FAT12 and FAT16. */
    int rootSlots() {
        return bytes.getChar(ROOT_ENTRY_COUNT);
    }

    /** Of FAT32. */
    int rootCluster() {
        return bytes.getInt(ROOT_CLUSTER);
    }
}
