package org.cryptview.fs.tree;

/**
 * A name in a directory.
 *
 * @param type unknown in the oldest file systems
 * @param position from which a listing goes on after this entry, also once the directory has changed
 */
public record DirectoryEntry(String name, int inode, FileType type, long position) {
    public boolean isDotOrDotDot() {
        return name.equals(".") || name.equals("..");
    }
}
