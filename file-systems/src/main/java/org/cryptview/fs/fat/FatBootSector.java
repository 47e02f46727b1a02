package org.cryptview.fs.fat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.cryptview.fs.Superblocks;
import org.cryptview.storage.Storage;

/** The BIOS parameter block, with the field names of Microsoft's specification. Nothing in it has been checked. */
final class FatBootSector {
    private static final int LENGTH = 512;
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

    private static final int FILE_SYSTEM_VERSION = 42;
    private static final int INFO_SECTOR = 48;

    /* Windows and Linux keep their dirty flag in a reserved byte. */
    private static final int STATE_16 = 37;
    private static final int STATE_32 = 65;
    private static final int DIRTY = 1;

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

    /** Empty if all are kept equal. */
    OptionalInt onlyActiveTable() {
        return isFat32() && (bytes.get(EXTENDED_FLAGS) & ONE_ACTIVE_TABLE) != 0
                ? OptionalInt.of(bytes.get(EXTENDED_FLAGS) & 0xf)
                : OptionalInt.empty();
    }

    int version() {
        return isFat32() ? bytes.getChar(FILE_SYSTEM_VERSION) : 0;
    }

    /** Where the structure FSInfo is, if it is among the reserved sectors. */
    OptionalLong infoOffset() {
        int sector = isFat32() ? bytes.getChar(INFO_SECTOR) : 0;
        return sector > 0 && sector < bytes.getChar(RESERVED_SECTORS)
                ? OptionalLong.of((long) sector * sectorSize())
                : OptionalLong.empty();
    }

    boolean isDirty() {
        return (bytes.get(stateOffset()) & DIRTY) != 0;
    }

    void writeDirty(Storage volume, boolean dirty) throws IOException {
        bytes.put(stateOffset(), (byte) ((bytes.get(stateOffset()) & ~DIRTY) | (dirty ? DIRTY : 0)));
        volume.write(0, bytes.duplicate());
    }

    private int stateOffset() {
        return isFat32() ? STATE_32 : STATE_16;
    }

    /** Of FAT12 and FAT16. */
    int rootSlots() {
        return bytes.getChar(ROOT_ENTRY_COUNT);
    }

    /** Of FAT32. */
    long rootCluster() {
        return Integer.toUnsignedLong(bytes.getInt(ROOT_CLUSTER));
    }
}
