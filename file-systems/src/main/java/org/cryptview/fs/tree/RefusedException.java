package org.cryptview.fs.tree;

import java.io.IOException;

/** An operation is not possible, for an everyday reason. The file system is consistent, and goes on working. */
public final class RefusedException extends IOException {
    private static final long serialVersionUID = 1L;

    private final Refusal reason;

    public RefusedException(Refusal reason) {
        super(reason.words);
        this.reason = reason;
    }

    public Refusal reason() {
        return reason;
    }

    /** Refusals are frequent, and nobody debugs them. */
    @Override
    public synchronized Throwable fillInStackTrace() {
        return this;
    }
}
