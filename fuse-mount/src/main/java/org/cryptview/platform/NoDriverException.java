package org.cryptview.platform;

import java.io.IOException;

/** The system lacks a file system's driver, which is not the same as the driver refusing. */
public final class NoDriverException extends IOException {
    private static final long serialVersionUID = 1L;

    NoDriverException(String type) {
        super("the system has no driver for " + type);
    }
}
