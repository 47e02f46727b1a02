package org.cryptview.fs.tree;

/**
 * A name as a listing has it.
 *
 * @param number that of its {@link FileId}
 * @param type unknown where the directory does not tell
 * @param position from which a listing goes on after this entry, also once the directory has changed
 */
public record DirectoryEntry(FileName name, long number, FileType type, long position) {}
