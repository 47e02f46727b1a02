package org.cryptview.formats.raid;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.cryptview.storage.Storage;

/**
 * A disk of an md array, by its superblock (linux/raid/md_p.h).
 *
 * @param version that of the superblock, as mdadm names it
 * @param mirrorStart the byte at which it has all of the array's data in one piece, if it has
 */
public record RaidMember(String version, int level, OptionalLong mirrorStart) {
    /** What reads an array of any kind. */
    public static final String ASSEMBLE = "assemble the array with mdadm, and open its device in /dev/md";

    private static final int MAGIC = 0xa92b4efc;
    private static final int LENGTH = 4096;
    private static final int SECTOR = 512;
    private static final int MIRROR = 1;

    /** Version 1's features that mean "being rebuilt" and "being reshaped". */
    private static final int UNFINISHED = 2 | 4;

    private static final int ROLES = 256;
    private static final int FIRST_IDLE_ROLE = 0xff00;

    private static final long OLD_RESERVE = 64 << 10;
    private static final int OLD_OWN_STATE = (992 + 4) * Integer.BYTES;
    private static final int OLD_IN_SYNC = 1 << 2;

    /** Looks in the four places that a superblock can have. */
    public static Optional<RaidMember> of(Storage storage) throws IOException {
        List<Long> places = List.of((storage.size() - 2 * LENGTH) & -LENGTH, 0L, (long) LENGTH);
        for (int minor : List.of(2, 1, 0)) {
            long at = places.get(minor);
            ByteBuffer block = read(storage, at);
            // It states its own place, which tells it from that of a partition that ends with the disk.
            if (block.getInt(0) == MAGIC && block.getInt(4) == 1 && block.getLong(144) == at / SECTOR) {
                return Optional.of(current("1." + minor, block, storage.size()));
            }
        }
        ByteBuffer old = read(storage, (storage.size() & -OLD_RESERVE) - OLD_RESERVE);
        // It is in the byte order of the machine that wrote it.
        old.order(old.getInt(0) == MAGIC ? LITTLE_ENDIAN : BIG_ENDIAN);
        if (old.getInt(0) != MAGIC || old.getInt(4) != 0) {
            return Optional.empty();
        }
        boolean whole = old.getInt(28) == MIRROR && (old.getInt(OLD_OWN_STATE) & OLD_IN_SYNC) != 0;
        return Optional.of(new RaidMember("0.90", old.getInt(28), whole ? OptionalLong.of(0) : OptionalLong.empty()));
    }

    private static RaidMember current(String version, ByteBuffer block, long size) {
        int level = block.getInt(72);
        long start = block.getLong(128);
        long role = ROLES + Integer.toUnsignedLong(block.getInt(160)) * Character.BYTES;
        boolean whole = level == MIRROR
                && (block.getInt(8) & UNFINISHED) == 0
                && role < LENGTH
                && block.getChar((int) role) < FIRST_IDLE_ROLE
                && start >= 0
                && start < size / SECTOR;
        return new RaidMember(version, level, whole ? OptionalLong.of(start * SECTOR) : OptionalLong.empty());
    }

    /** Zeros, if the storage is too small. */
    private static ByteBuffer read(Storage storage, long at) throws IOException {
        return (at < 0 || at > storage.size() - LENGTH ? ByteBuffer.allocate(LENGTH) : storage.read(at, LENGTH))
                .order(LITTLE_ENDIAN);
    }

    /** A noun with its article. */
    @Override
    public String toString() {
        return "a member of an md RAID" + (level < 0 ? "" : level) + " array with metadata " + version;
    }
}
