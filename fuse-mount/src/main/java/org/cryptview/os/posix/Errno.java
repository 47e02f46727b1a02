package org.cryptview.os.posix;

/** The errors of file operations, with the numbers that Linux and macOS have for them. */
public enum Errno {
    EPERM(1),
    ENOENT(2),
    EINTR(4),
    EIO(5),
    ENXIO(6),
    E2BIG(7),
    EACCES(13),
    EBUSY(16),
    EEXIST(17),
    EXDEV(18),
    ENOTDIR(20),
    EISDIR(21),
    EINVAL(22),
    ENOTTY(25),
    EFBIG(27),
    ENOSPC(28),
    EROFS(30),
    EMLINK(31),
    ERANGE(34),
    EAGAIN(11, 35),
    ENAMETOOLONG(36, 63),
    ENOSYS(38, 78),
    ENOTEMPTY(39, 66),
    ELOOP(40, 62),
    /** macOS calls it ENOATTR. */
    ENODATA(61, 93),
    EOPNOTSUPP(95, 45),
    ESTALE(116, 70),
    /** "Structure needs cleaning". macOS has only EIO for it. */
    EUCLEAN(117, 5),
    EDQUOT(122, 69),
    /** macOS has only EACCES for it. */
    ENOKEY(126, 13);

    private final int number;

    Errno(int everywhere) {
        this(everywhere, everywhere);
    }

    Errno(int linux, int macos) {
        this.number = Posix.IS_MAC ? macos : linux;
    }

    public int number() {
        return number;
    }

    /** Whether this thread's last call of the C library has failed with it. */
    public boolean isLast() {
        return Posix.errno() == number;
    }

    /** As FUSE reports a failure. */
    public int negated() {
        return -number;
    }
}
