package org.cryptview.fs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.util.UUID;

/** What an fstab can name a file system by. Each is as blkid prints it, with a character for each byte. */
public record FileSystemTags(String uuid, String label) {
    private static final int UUID_LENGTH = 16;

    /** From a superblock that has 16 bytes for the one, and for the other a field that a zero may end. */
    public static FileSystemTags in(ByteBuffer superblock, int uuidAt, int labelAt, int longestLabel) {
        ByteBuffer uuid = superblock.slice(uuidAt, UUID_LENGTH);
        String label =
                ISO_8859_1.decode(superblock.slice(labelAt, longestLabel)).toString();
        return new FileSystemTags(new UUID(uuid.getLong(), uuid.getLong()).toString(), label.split("\0", -1)[0]);
    }
}
