package org.cryptview.formats;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;

/** Partitioned disks of 1 MiB, with sectors of 512 bytes. */
final class DiskImages {
    static final int SIZE = 1 << 20;

    private DiskImages() {}

    /** Partition 1 at sector 8; an extended partition at 16, with links at 16 and 20. */
    static ByteBuffer mbr() {
        ByteBuffer disk = ByteBuffer.allocate(SIZE).order(LITTLE_ENDIAN);
        slot(disk, 0, 0, 0x83, 8, 8);
        slot(disk, 0, 1, 0x05, 16, 1000);
        slot(disk, 16, 0, 0x83, 1, 3);
        slot(disk, 16, 1, 0x05, 4, 100);
        slot(disk, 20, 0, 0x07, 2, 98);
        return disk;
    }

    /** Partitions 1 and 3, and no second copy. */
    static ByteBuffer gpt() {
        ByteBuffer disk = ByteBuffer.allocate(SIZE).order(LITTLE_ENDIAN);
        slot(disk, 0, 0, 0xee, 1, 2047);
        disk.put(512, "EFI PART".getBytes(US_ASCII))
                .putInt(524, 92)
                .putLong(552, 34)
                .putLong(560, 2014);
        disk.putLong(584, 2).putInt(592, 4).putInt(596, 128);
        disk.put(1024, (byte) 1).putLong(1056, 40).putLong(1064, 99);
        disk.put(1280, (byte) 1).putLong(1312, 100).putLong(1320, 2014);
        return withChecksums(disk);
    }

    static ByteBuffer withChecksums(ByteBuffer disk) {
        disk.putInt(600, BitLockerImage.crc(disk.array(), 1024, 512)).putInt(528, 0);
        return disk.putInt(528, BitLockerImage.crc(disk.array(), 512, 92));
    }

    static void slot(ByteBuffer disk, int sector, int index, int type, int start, int length) {
        int at = sector * 512 + 446 + 16 * index;
        disk.put(at + 4, (byte) type)
                .putInt(at + 8, start)
                .putInt(at + 12, length)
                .putShort(sector * 512 + 510, (short) 0xaa55);
    }
}
