package org.cryptview.mount.fuse;

/**
 * What the kernel does by itself in a mount of files.
 *
 * @param enforcesModes whether it checks each access against the owners, modes and ACLs
 * @param reportsUse whether it must tell us of every open, and ask again for what it has cached. That is slower.
 * @param isRemote whether its requests will mostly wait for a server, so that many should be taken at once
 */
public record FilesPolicy(boolean enforcesModes, boolean reportsUse, boolean isRemote) {
    /** Nothing changes the files but the kernel's own requests, so what it has cached stays true. */
    long secondsValid() {
        return reportsUse ? 1 : 86_400;
    }
}
