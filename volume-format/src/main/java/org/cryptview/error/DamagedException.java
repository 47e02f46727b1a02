package org.cryptview.error;

import org.jspecify.annotations.Nullable;

/** The container contradicts its own format. */
public final class DamagedException extends ContainerException {
    private static final long serialVersionUID = 1L;

    /** With a cause alone. */
    public DamagedException(String message) {
        super(message, null);
    }

    /** With a cause, and what to do about it. */
    public DamagedException(String message, @Nullable String hint) {
        super(message, hint);
    }
}
