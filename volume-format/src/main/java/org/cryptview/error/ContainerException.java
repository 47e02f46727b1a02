package org.cryptview.error;

import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A failure with a cause that the user can act on. The message is one line, and never holds a secret. */
public abstract sealed class ContainerException extends IOException
        permits BadSectorException,
                WrongSecretException,
                UnsupportedException,
                DamagedException,
                BusyException,
                NotEnoughMemoryException {
    private static final long serialVersionUID = 1L;

    private final @Nullable String hint;

    ContainerException(String message, @Nullable String hint) {
        super(message);
        this.hint = hint;
    }

    /** What to do about it, where that is known. */
    public Optional<String> hint() {
        return Optional.ofNullable(hint);
    }
}
