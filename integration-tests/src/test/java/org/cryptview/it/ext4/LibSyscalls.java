package org.cryptview.it.ext4;

import jnr.ffi.LibraryLoader;
import jnr.ffi.annotations.In;
import jnr.ffi.annotations.Out;

/** The system calls that the random operations make. */
public interface LibSyscalls {
    LibSyscalls LINUX = LibraryLoader.create(LibSyscalls.class).load("libc.so.6");

    int AT_FDCWD = -100;

    /** A result, or the name of the error. */
    static String outcome(long result) {
        return result >= 0
                ? String.valueOf(result)
                : jnr.constants.platform.Errno.valueOf(errno()).name();
    }

    static int errno() {
        return jnr.ffi.Runtime.getSystemRuntime().getLastError();
    }

    int setfsuid(int user);

    int setfsgid(int group);

    int umask(int mask);

    int open(String path, int flags, int mode);

    int close(int file);

    int fcntl(int file, int command);

    long pread(int file, byte[] bytes, long length, long position);

    long pwrite(int file, @In byte[] bytes, long length, long position);

    long lseek(int file, long position, int whence);

    int ftruncate(int file, long size);

    int fallocate(int file, int mode, long position, long length);

    int fsync(int file);

    int futimens(int file, @In long[] times);

    long mmap(long address, long length, int protection, int flags, int file, long position);

    int madvise(long address, long length, int advice);

    int munmap(long address, long length);

    int statx(int folder, String path, int flags, int mask, @Out byte[] status);

    int mkdir(String path, int mode);

    int mknod(String path, int mode, long device);

    int symlink(String target, String path);

    long readlink(String path, @Out byte[] target, long room);

    int linkat(int folder, String path, int newFolder, String newPath, int flags);

    int unlink(String path);

    int rmdir(String path);

    int renameat2(int folder, String path, int newFolder, String newPath, int flags);

    int chmod(String path, int mode);

    int fchmod(int file, int mode);

    int lchown(String path, int user, int group);

    int utimensat(int folder, String path, @In long[] times, int flags);

    int lsetxattr(String path, String name, @In byte[] value, long length, int flags);

    long lgetxattr(String path, String name, @Out byte[] value, long room);

    long llistxattr(String path, @Out byte[] names, long room);

    int lremovexattr(String path, String name);
}
