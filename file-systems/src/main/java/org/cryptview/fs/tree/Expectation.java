package org.cryptview.fs.tree;

/** What setting an extended attribute expects of it, as XATTR_CREATE and XATTR_REPLACE do. */
public enum Expectation {
    NONE,
    ABSENT,
    PRESENT
}
