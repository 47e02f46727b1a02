package org.cryptview.mount.existing;

import java.util.Optional;
import org.cryptview.fstools.KnownFileSystems;

/**
 * Tells how to go on after writes may have been lost.
 *
 * <p>A repair tool that cannot write destroys files, and so does one that meets a journal which is not yet replayed. So
 * the cause comes first, and a file system with a journal is left to its driver. No hint is a command to paste: we do not
 * know the options that lead to the same volume, or that protect another within it.
 *
 * @param container its address
 * @param type that of the file system, as blkid or the mount table names it; beneath a bare device it is not known
 */
record RecoveryHint(String container, Optional<String> type) {
    private static final String OPEN = "open the container as before";

    /** After the daemon or a driver has died. */
    String afterCrash() {
        if (type.isEmpty()) {
            return "mount the file system again before any tool checks it, so that its journal is replayed";
        }
        return check().map(how -> "check the file system; " + how).orElse(OPEN + ", which recovers the file system");
    }

    String after(StorageFault fault) {
        return fault.onceClosed(container)
                + check().map(how -> "; once that works, check the file system; " + how)
                        .orElse("");
    }

    /** After the built-in driver has found the file system itself damaged. */
    String afterDamage() {
        return KnownFileSystems.named(type.orElseThrow()).howToRepair();
    }

    /** After writes have failed for a reason that we cannot tell. */
    String afterFailedWrites() {
        return "the daemon's log gives the cause: remove that, and then " + OPEN;
    }

    /** Empty where the next mount recovers by itself. */
    private Optional<String> check() {
        return type.flatMap(KnownFileSystems::checkAfterCrash);
    }
}
