package org.cryptview.platform;

/** Whom FUSE lets into a mount. The file's mode applies on top of that. */
public enum Sharing {
    OWNER,
    ROOT,
    EVERYONE
}
