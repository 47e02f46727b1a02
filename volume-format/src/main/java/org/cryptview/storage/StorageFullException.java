package org.cryptview.storage;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** There is no room for a write: the disk or a quota is full, or the write reaches past the end of the volume. */
public final class StorageFullException extends IOException {
    private static final long serialVersionUID = 1L;

    /** With a message for the user, and the system's own error if there was one. */
    public StorageFullException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
