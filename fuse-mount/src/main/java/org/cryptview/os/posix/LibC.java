package org.cryptview.os.posix;

import jnr.ffi.Pointer;
import jnr.ffi.annotations.IgnoreError;
import jnr.ffi.annotations.In;
import jnr.ffi.types.off_t;

/** The C functions that Java has no way to. */
public interface LibC {
    /** Without the third argument, which only creating a file needs. */
    int open(String path, int flags);

    int close(int descriptor);

    int fcntl(int descriptor, int command, Object... argument);

    int ioctl(int descriptor, long request, Object... argument);

    int flock(int descriptor, int operation);

    @off_t
    long lseek(int descriptor, @off_t long offset, int whence);

    /** Linux only. */
    int fallocate(int descriptor, int mode, @off_t long offset, @off_t long length);

    /** Linux only. */
    int prctl(int option, Object... arguments);

    int setsockopt(int socket, int level, int name, int[] value, int length);

    @IgnoreError
    int poll(Pointer descriptors, long count, int milliseconds);

    int symlink(@In byte[] target, @In byte[] path);

    int mkfifo(@In byte[] path, int mode);

    /** Linux only. */
    int umount2(String folder, int flags);

    int setsid();

    int geteuid();

    int getegid();

    String strerror(int errno);
}
