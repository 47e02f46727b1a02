package org.cryptview.mount.fuse.files;

import java.util.ArrayList;
import java.util.List;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.FuseBackend;
import org.cryptview.os.posix.CallingUser;

/**
 * Whom a mount of files lets in, and what the kernel does by itself there.
 *
 * @param owner whose mount it is
 * @param access who else may use it
 * @param enforcesModes whether the kernel checks each access against the owners, modes and ACLs. If not, the owner acts as root.
 * @param reportsUse whether it must tell us of every open, and ask again for what it has cached. That is slower.
 * @param isRemote whether its requests will mostly wait for a server, so that many should be taken at once
 */
public record FilesPolicy(
        FuseBackend backend,
        CallingUser owner,
        FuseAccess access,
        boolean enforcesModes,
        boolean reportsUse,
        boolean isRemote) {
    private static final long A_DAY = 86_400;

    /**
     * Whether it is up to us to tell users apart. The kernel lets in the owner or everyone, and holds to the modes everyone
     * or nobody.
     */
    boolean checksCallers() {
        return isShared() && (access == FuseAccess.ROOT || !enforcesModes);
    }

    /**
     * How long the kernel may cache a name or a status. It answers every user from that cache, so there must be none if we
     * check callers. Only Linux is told when a status changes behind its back.
     */
    long secondsValid() {
        return checksCallers() ? 0 : reportsUse || backend.isMac() ? 1 : A_DAY;
    }

    List<String> fuseOptions() {
        List<String> options = new ArrayList<>(backend.fuseOptions());
        if (enforcesModes) {
            options.add("default_permissions");
        }
        if (isShared()) {
            options.add("allow_other");
        }
        return options;
    }

    private boolean isShared() {
        return access != FuseAccess.OWNER && backend.namesCaller();
    }
}
