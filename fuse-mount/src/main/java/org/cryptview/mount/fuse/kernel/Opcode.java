package org.cryptview.mount.fuse.kernel;

import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The requests of linux/fuse.h that a mount of files answers. To any other it says ENOSYS, and the kernel asks no more. */
public enum Opcode {
    LOOKUP(1),
    FORGET(2),
    GETATTR(3),
    SETATTR(4),
    READLINK(5),
    SYMLINK(6),
    MKNOD(8),
    MKDIR(9),
    UNLINK(10),
    RMDIR(11),
    RENAME(12),
    LINK(13),
    OPEN(14),
    READ(15),
    WRITE(16),
    STATFS(17),
    RELEASE(18),
    FSYNC(20),
    SETXATTR(21),
    GETXATTR(22),
    LISTXATTR(23),
    REMOVEXATTR(24),
    FLUSH(25),
    INIT(26),
    OPENDIR(27),
    READDIR(28),
    RELEASEDIR(29),
    FSYNCDIR(30),
    ACCESS(34),
    CREATE(35),
    DESTROY(38),
    IOCTL(39),
    BATCH_FORGET(42),
    FALLOCATE(43),
    READDIRPLUS(44),
    RENAME2(45),
    LSEEK(46),
    TMPFILE(51),
    OTHER(0);

    private static final Map<Integer, Opcode> BY_NUMBER =
            Stream.of(values()).collect(Collectors.toUnmodifiableMap(opcode -> opcode.number, opcode -> opcode));

    private final int number;

    Opcode(int number) {
        this.number = number;
    }

    static Opcode of(int number) {
        return BY_NUMBER.getOrDefault(number, OTHER);
    }
}
