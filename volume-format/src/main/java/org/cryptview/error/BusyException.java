package org.cryptview.error;

import org.jspecify.annotations.Nullable;

/** Something else uses the container, or what was to be created is there already. */
public final class BusyException extends ContainerException {
    private static final long serialVersionUID = 1L;

    /** With a cause alone. */
    public BusyException(String message) {
        super(message, null);
    }

    /** With a cause, and what to do about it. */
    public BusyException(String message, @Nullable String hint) {
        super(message, hint);
    }
}
