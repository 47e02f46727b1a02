package org.cryptview.source;

import java.io.EOFException;
import org.cryptview.storage.Storage;

/** Refuses an access that is not wholly inside a storage, as a file's does. */
public final class BoundsCheck {
    private BoundsCheck() {}

    public static void check(Storage storage, long position, long length) throws EOFException {
        if (position < 0 || length < 0 || length > storage.size() - position) {
            throw new EOFException(
                    length + " bytes at " + position + " are outside the container, which ends at " + storage.size());
        }
    }
}
