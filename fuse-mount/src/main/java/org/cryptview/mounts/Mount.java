package org.cryptview.mounts;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;
import org.cryptview.fuse.FuseMount;
import org.cryptview.platform.MountEntry;

/**
 * A mount of ours, as another process finds it.
 *
 * @param note what its daemon says, if it answers this user
 */
public record Mount(MountEntry entry, State state, Optional<DaemonNote> note) {
    /** How the daemon is. */
    public enum State {
        ACTIVE,
        /** It was killed, and left the mount behind. */
        STALE,
        /** FUSE lets nobody but the owner ask. */
        FOREIGN
    }

    static Mount of(MountEntry entry) {
        try {
            return new Mount(entry, State.ACTIVE, Optional.of(DaemonNote.readFrom(entry.folder())));
        } catch (AccessDeniedException | NoSuchFileException e) {
            return new Mount(entry, State.FOREIGN, Optional.empty());
        } catch (IOException e) {
            return new Mount(entry, State.STALE, Optional.empty());
        }
    }

    public Path file() {
        return entry.folder().resolve(FuseMount.FILE_NAME);
    }

    public Chain chain() throws IOException {
        return Chain.over(file(), note);
    }
}
