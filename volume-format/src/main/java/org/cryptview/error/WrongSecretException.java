package org.cryptview.error;

import org.jspecify.annotations.Nullable;

/** The secret was tried in full and does not fit. Never stands for any other failure. */
public final class WrongSecretException extends ContainerException {
    private static final long serialVersionUID = 1L;

    /** With a cause alone. */
    public WrongSecretException(String message) {
        super(message, null);
    }

    /** With a cause, and what to do about it. */
    public WrongSecretException(String message, @Nullable String hint) {
        super(message, hint);
    }
}
