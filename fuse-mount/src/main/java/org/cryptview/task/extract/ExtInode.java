package org.cryptview.task.extract;

import java.nio.ByteBuffer;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Optional;

/** What ext4 knows of a file. The offsets are those of its struct ext2_inode_large. */
record ExtInode(int number, ByteBuffer bytes) {
    static final int LENGTH = 160;
    static final int TOP = 2;

    static final int PIPE = 1;
    static final int FOLDER = 4;
    static final int FILE = 8;
    static final int LINK = 10;

    /** A link that is shorter has its target in place of its blocks. */
    private static final int BLOCKS_LENGTH = 60;

    private static final int ENCRYPTED = 0x800;

    int type() {
        return bytes.getChar(0) >> 12;
    }

    /** Without the set-ID bits of a file, which would now be another user's. */
    int mode() {
        return bytes.getChar(0) & (type() == FOLDER ? 0xfff : 0x1ff);
    }

    int user() {
        return bytes.getChar(2) | bytes.getChar(120) << 16;
    }

    int group() {
        return bytes.getChar(24) | bytes.getChar(122) << 16;
    }

    long size() {
        return Integer.toUnsignedLong(bytes.getInt(4)) | (long) bytes.getInt(108) << 32;
    }

    boolean hasSeveralNames() {
        return bytes.getChar(26) > 1;
    }

    boolean isEncrypted() {
        return (bytes.getInt(32) & ENCRYPTED) != 0;
    }

    /** A large inode adds nanoseconds, and two more bits of seconds. */
    FileTime modified() {
        int extra = bytes.getChar(128) >= 12 ? bytes.getInt(136) : 0;
        return FileTime.from(Instant.ofEpochSecond(bytes.getInt(16) + ((extra & 3L) << 32), extra >>> 2));
    }

    Optional<ByteBuffer> shortLink() {
        return size() >= 0 && size() < BLOCKS_LENGTH ? Optional.of(bytes.slice(40, (int) size())) : Optional.empty();
    }
}
