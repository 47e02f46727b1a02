package org.cryptview.fstools;

import java.io.IOException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.storage.Storage;

/** The programs that grow a file system while it is not mounted. Each {@link Workbench} shows the same bytes as its volume. */
public interface Resizer {
    /** The hint for a failure before the file system has been touched. */
    String UNCHANGED = "the file system has not changed; once that is mended, run this again";

    /** Refuses to go on without a program, and names its package. */
    void checkInstalled() throws UnsupportedException;

    /** How many bytes it uses beyond the size that it states. */
    default long bytesAfterEnd() {
        return 0;
    }

    /** Refuses one that is not safe to grow. It may mend what a crash has left. */
    void check(Storage volume, Workbench bench) throws IOException;

    /** Lets it take all of the volume. The hint is for a failure. */
    void grow(Storage volume, Workbench bench, String hint) throws IOException;
}
