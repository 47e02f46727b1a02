package org.cryptview.fs.tree;

import java.io.IOException;

/** The file system's structures are damaged. The message has numbers of inodes and blocks, and never a file's name. */
public final class CorruptionException extends IOException {
    private static final long serialVersionUID = 1L;

    public CorruptionException(String finding) {
        super("the file system is damaged: " + finding);
    }

    /** The number is unsigned. */
    public CorruptionException(int inode, String finding) {
        this("inode " + Integer.toUnsignedString(inode) + ": " + finding);
    }
}
