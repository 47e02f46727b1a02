package org.cryptview.lvm;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.zip.CRC32;

/** LVM's checksum: CRC-32 that starts from 0xf597a6cf, and is not inverted at the end. */
final class Checksum {
    /** These bytes take the JDK's register, which cannot be set, to LVM's starting value. */
    private static final byte[] LEAD_IN = HexFormat.of().parseHex("2d7d2c51");

    private Checksum() {}

    /** Does not move the buffer's position. */
    static int of(ByteBuffer bytes) {
        CRC32 crc = new CRC32();
        crc.update(LEAD_IN);
        crc.update(bytes.duplicate());
        return ~(int) crc.getValue();
    }
}
