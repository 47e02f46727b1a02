package org.cryptview.it.harness;

import jnr.ffi.LibraryLoader;
import jnr.ffi.Pointer;
import jnr.ffi.annotations.Out;

/** The C functions with which a process takes over another's surroundings. */
public interface LibProcess {
    LibProcess LIBC = LibraryLoader.create(LibProcess.class).load("libc.so.6");

    long recvmsg(int socket, Pointer header, int flags);

    long read(int descriptor, @Out byte[] target, long count);

    int open(String path, int flags);

    int close(int descriptor);

    int dup(int descriptor);

    int dup2(int descriptor, int target);

    int chdir(String folder);

    int fchdir(int folder);

    int umask(int mask);

    int clearenv();

    int setenv(String name, String value, int overwrite);
}
