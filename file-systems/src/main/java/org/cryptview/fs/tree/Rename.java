package org.cryptview.fs.tree;

/** The arguments of renameat2(2). */
public record Rename(FileId directory, FileName name, FileId newDirectory, FileName newName, Mode mode) {
    /** What happens if the new name is taken. */
    public enum Mode {
        REPLACE,
        REFUSE,
        EXCHANGE
    }
}
