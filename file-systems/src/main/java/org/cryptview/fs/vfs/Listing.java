package org.cryptview.fs.vfs;

import java.util.List;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileId;

/** The next few entries of a directory, as they were at one moment. There are none at its end. */
public final class Listing {
    private final FileId directory;
    private final List<DirectoryEntry> entries;
    private final long epoch;

    Listing(FileId directory, List<DirectoryEntry> entries, long epoch) {
        this.directory = directory;
        this.entries = entries;
        this.epoch = epoch;
    }

    /** Among them are "." and "..". */
    public List<DirectoryEntry> entries() {
        return entries;
    }

    FileId directory() {
        return directory;
    }

    /** See {@link References#epoch}. */
    long epoch() {
        return epoch;
    }
}
