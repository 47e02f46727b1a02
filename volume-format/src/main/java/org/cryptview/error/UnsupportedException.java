package org.cryptview.error;

import org.jspecify.annotations.Nullable;

/** The container, or what was asked of it, is beyond what cryptview does or past one of its limits. */
public final class UnsupportedException extends ContainerException {
    private static final long serialVersionUID = 1L;

    /** With a cause alone. */
    public UnsupportedException(String message) {
        super(message, null);
    }

    /** With a cause, and what to do about it. */
    public UnsupportedException(String message, @Nullable String hint) {
        super(message, hint);
    }
}
