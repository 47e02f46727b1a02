package org.cryptview.os;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.posix.Posix;

/** What makes a FUSE mount, and sends its requests. Each has its own dialect of the protocol. */
public enum FuseBackend {
    LINUX,
    /** macFUSE's kernel extension. */
    MACFUSE,
    /** macFUSE's file system extension, which runs in user space. */
    FSKIT,
    /** An NFS server that turns the calls of macOS into requests. */
    FUSE_T;

    public static final Path MACFUSE_LIBRARY = Path.of("/usr/local/lib/libfuse.2.dylib");

    /** FSKit keeps no name of ours in the mount table, so there a mount names its container in this link, which no listing shows. */
    public static final String CONTAINER_LINK = ".cryptview-container";

    /** The one that libfuse uses here unless it is told otherwise. */
    public static FuseBackend installed() {
        return !Posix.IS_MAC ? LINUX : Files.exists(MACFUSE_LIBRARY) ? MACFUSE : FUSE_T;
    }

    /** Returns FSKit in this one's place, or refuses if that cannot make the mount. */
    public FuseBackend switchedToFskit(FuseAccess sharing) throws UnsupportedException {
        if (this == LINUX) {
            throw new UnsupportedException("--fskit works only on macOS");
        }
        if (this == FUSE_T) {
            throw new UnsupportedException("--fskit needs macFUSE 5 or later", "brew install --cask macfuse");
        }
        if (sharing != FuseAccess.OWNER) {
            throw new UnsupportedException(
                    "FSKit does not tell users apart, so --allow-root and --allow-other cannot work with it",
                    "leave out --fskit, to use macFUSE's kernel extension");
        }
        return FSKIT;
    }

    public boolean isMac() {
        return this != LINUX;
    }

    /** Whether a request can be trusted to name the user who has made it. */
    public boolean namesCaller() {
        return this == LINUX || this == MACFUSE;
    }

    /** What has libfuse choose it. */
    public List<String> fuseOptions() {
        return this == FSKIT ? List.of("backend=fskit") : List.of();
    }

    /** For a mount that libfuse has accepted. macFUSE mounts only when it is first asked for a request, and gives no reason. */
    public UnsupportedException noMountAt(Path folder) {
        String message = "no mount appeared at " + folder;
        return switch (this) {
            case LINUX, FUSE_T -> new UnsupportedException(message);
            case MACFUSE ->
                new UnsupportedException(
                        message,
                        "allow macFUSE's kernel extension in System Settings, under Privacy & Security; or add --fskit, which needs none");
            case FSKIT ->
                new UnsupportedException(
                        message,
                        "turn on macFUSE in System Settings, under File System Extensions; FSKit needs macOS 15.4, and does not mount for root");
        };
    }
}
