package org.cryptview.fs.tree;

import java.io.IOException;

/** A file's content cannot be had from this disk, though nothing is damaged. The message gives the cause, and never a name. */
public final class UnreadableFileException extends IOException {
    private static final long serialVersionUID = 1L;

    public UnreadableFileException(String cause) {
        super(cause);
    }
}
