package org.cryptview.error;

import org.jspecify.annotations.Nullable;

/** A key slot needs more memory than there is. It says nothing about the secret, which could not be tried. */
public final class NotEnoughMemoryException extends ContainerException {
    private static final long serialVersionUID = 1L;

    /** With a cause, and what to do about it. */
    public NotEnoughMemoryException(String message, @Nullable String hint) {
        super(message, hint);
    }
}
