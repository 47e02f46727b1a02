package org.cryptview.os.lock;

import java.io.IOException;
import java.nio.file.Path;

/** What lock files need to know of this machine. */
public interface LockFileHost {
    /** Whether a file can be reached in ways on which this kernel's locks on it are not seen. */
    boolean needsLockFile(Path file) throws IOException;

    LockOwner self() throws IOException;

    /** Looks for a process of this boot and this namespace. */
    LockOwner.State stateOf(long pid, String started);
}
