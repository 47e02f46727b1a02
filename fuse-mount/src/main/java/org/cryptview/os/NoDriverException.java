package org.cryptview.os;

import java.io.IOException;

/** The system lacks a file system's driver, which is not the same as the driver refusing. */
public final class NoDriverException extends IOException {
    private static final long serialVersionUID = 1L;

    public NoDriverException(String type) {
        super("the kernel has no driver for " + type);
    }
}
