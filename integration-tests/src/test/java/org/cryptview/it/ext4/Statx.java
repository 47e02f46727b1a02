package org.cryptview.it.ext4;

import static org.cryptview.it.ext4.LibSyscalls.LINUX;
import static org.cryptview.it.ext4.LibSyscalls.outcome;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.time.Instant;
import org.cryptview.fs.tree.FileType;

/** What statx(2) tells of a file. */
record Statx(ByteBuffer bytes) {
    private static final int NO_FOLLOW = 0x100;
    private static final int EMPTY_PATH = 0x1000;

    /** Past the kernel's cache, so that the driver itself answers. */
    private static final int FORCE_SYNC = 0x2000;

    private static final int BASIC_STATS = 0x7ff;

    static Statx of(String path) {
        return of(LibSyscalls.AT_FDCWD, path, NO_FOLLOW);
    }

    static Statx of(int file) {
        return of(file, "", EMPTY_PATH);
    }

    private static Statx of(int folder, String path, int flags) {
        byte[] status = new byte[256];
        if (LINUX.statx(folder, path, flags | FORCE_SYNC, BASIC_STATS, status) != 0) {
            throw new AssertionError("statx of " + path + ": " + outcome(-1));
        }
        return new Statx(ByteBuffer.wrap(status).order(ByteOrder.nativeOrder()));
    }

    FileType type() {
        return FileType.ofMode(bytes.getChar(28));
    }

    int group() {
        return bytes.getInt(24);
    }

    long size() {
        return bytes.getLong(40);
    }

    /** The same for as long as nothing is done to the file. */
    String version() {
        return "inode " + bytes.getLong(32) + " at " + timeAt(96);
    }

    /** All in which two drivers must agree. A time that nobody has set is the present, and differs a little. */
    @Override
    public String toString() {
        Instant modified = timeAt(112);
        return "mode %o, %d links, owner %d:%d, size %s, device %d:%d, modified %s"
                .formatted(
                        (int) bytes.getChar(28),
                        bytes.getInt(16),
                        bytes.getInt(20),
                        group(),
                        type() == FileType.DIRECTORY ? "any" : size(),
                        bytes.getInt(128),
                        bytes.getInt(132),
                        Duration.between(modified, Instant.now()).abs().toDays() == 0 ? "today" : modified);
    }

    private Instant timeAt(int offset) {
        return Instant.ofEpochSecond(bytes.getLong(offset), bytes.getInt(offset + Long.BYTES));
    }
}
