package org.cryptview.fs.ext4.directory;

import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FileType;

/**
 * A struct ext2_dir_entry_2.
 *
 * @param name its bytes, as ISO-8859-1
 * @param type unknown in the oldest file systems
 * @param position from which a listing goes on after this entry, also once the directory has changed
 */
public record ExtDirEntry(String name, int inode, FileType type, long position) {
    public boolean isDotOrDotDot() {
        return name.equals(".") || name.equals("..");
    }

    DirectoryEntry listed() {
        return new DirectoryEntry(new FileName(name), Integer.toUnsignedLong(inode), type, position);
    }
}
