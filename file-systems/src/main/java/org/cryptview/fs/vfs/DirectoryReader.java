package org.cryptview.fs.vfs;

import java.io.IOException;
import java.util.Optional;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileStatus;

/** Goes through the names in a directory, but for "." and "..". The caller keeps a reference to the directory meanwhile. */
public final class DirectoryReader {
    private final Vfs files;
    private Listing listing;
    private int next;

    public DirectoryReader(Vfs files, FileId directory) throws IOException {
        this.files = files;
        this.listing = files.list(directory, 0);
    }

    public Optional<DirectoryEntry> next() throws IOException {
        while (!listing.entries().isEmpty()) {
            if (next == listing.entries().size()) {
                listing = files.listAfter(listing);
                next = 0;
            } else if (!listing.entries().get(next++).name().isDotOrDotDot()) {
                return Optional.of(listing.entries().get(next - 1));
            }
        }
        return Optional.empty();
    }

    /** Takes a reference to the file of the last entry. It is empty if the name has gone since. */
    public Optional<FileStatus> lookUp() throws IOException {
        return files.lookUp(listing, listing.entries().get(next - 1));
    }
}
