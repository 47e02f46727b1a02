package org.cryptview.fs.tree;

import java.time.Instant;

/**
 * What stat(2) tells of a file.
 *
 * @param mode with the bits of its type
 * @param sectors the room that it takes, in units of 512 bytes
 * @param device which one a device node stands for, in Linux's encoding of 32 bits
 * @param flags those that lsattr(1) shows
 */
public record FileStatus(
        FileId id,
        int mode,
        int links,
        int user,
        int group,
        long size,
        long sectors,
        int device,
        int flags,
        Instant accessed,
        Instant modified,
        Instant changed) {
    public static final int PERMISSION_BITS = 0xfff;
    public static final int SET_USER_ID = 0x800;
    public static final int SET_GROUP_ID = 0x400;
    /** Among the flags: the file system itself encrypts it, with fscrypt. */
    public static final int ENCRYPTED = 0x800;

    private static final int GROUP_MAY_RUN = 0b000_001_000;

    public FileType type() {
        return FileType.ofMode(mode);
    }

    /** The inverse of {@link #major} and {@link #minor}, which have 12 and 20 bits. */
    public static int deviceOf(int major, int minor) {
        return (minor & 0xff) | major << 8 | (minor & ~0xff) << 12;
    }

    public int major() {
        return device >> 8 & 0xfff;
    }

    public int minor() {
        return (device & 0xff) | (device >>> 12 & 0xf_ff00);
    }

    public int permissions() {
        return mode & PERMISSION_BITS;
    }

    /** What is left once the file has been written, or given away, by a user with this ID and this primary group. */
    public int permissionsWithoutSetId(int byUser, int ofGroup) {
        boolean keepsGroupBit = (mode & GROUP_MAY_RUN) == 0 && (byUser == 0 || ofGroup == group);
        return permissions() & ~(SET_USER_ID | (keepsGroupBit ? 0 : SET_GROUP_ID));
    }
}
