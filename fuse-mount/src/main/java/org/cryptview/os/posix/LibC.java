package org.cryptview.os.posix;

import jnr.ffi.Pointer;
import jnr.ffi.annotations.IgnoreError;
import jnr.ffi.annotations.In;
import jnr.ffi.annotations.Out;
import jnr.ffi.types.off_t;
import jnr.ffi.types.size_t;
import org.jspecify.annotations.Nullable;

/** The C functions that Java has no way to. */
public interface LibC {
    /** Without the third argument, which only creating a file needs. */
    int open(@In byte[] path, int flags);

    int close(int descriptor);

    int pipe(@Out int[] ends);

    long read(int descriptor, @Out byte[] target, @size_t long count);

    long write(int descriptor, @In byte[] source, @size_t long count);

    int dup(int descriptor);

    int dup2(int descriptor, int target);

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

    long readlink(@In byte[] path, @Out byte[] target, @size_t long room);

    /** Each of the two times is its seconds and its nanoseconds. */
    int utimensat(int folder, @In byte[] path, @In long[] times, int flags);

    /** Linux only. */
    long llistxattr(@In byte[] path, @Out byte[] names, @size_t long room);

    /** Linux only. */
    long lgetxattr(@In byte[] path, @In byte[] name, @Out byte[] value, @size_t long room);

    int mkfifo(@In byte[] path, int mode);

    /** Linux only. */
    int umount2(String folder, int flags);

    /** Linux only. */
    int memfd_create(String name, int flags);

    void free(Pointer memory);

    @Nullable
    Pointer getpwnam(String name);

    @Nullable
    Pointer getgrnam(String name);

    int kill(int process, int signal);

    int setsid();

    int geteuid();

    int getegid();

    String strerror(int errno);
}
