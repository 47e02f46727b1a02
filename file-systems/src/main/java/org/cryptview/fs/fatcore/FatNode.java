package org.cryptview.fs.fatcore;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileType;
import org.jspecify.annotations.Nullable;

/** A file or a directory, as it is now. The disk catches up with that at the next commit. */
final class FatNode {
    final FileId id;

    /** Its name, its slots and its values. */
    EntrySet set;

    /** The directory that has its slots. The root has none, and neither has a file that has lost its name. */
    @Nullable
    FatNode parent;

    /** Whether those slots are in use on disk, if only by the file that this one has replaced. */
    boolean hasSlotsOnDisk;

    /** Read when it is first needed. */
    @Nullable
    Chain chain;

    /** Only a directory has one. */
    final @Nullable DirectoryState directory;

    /** What must last of a directory while its {@link Folder} is not in memory. */
    static final class DirectoryState {
        /** The children whose IDs do not follow from their slots, by their first slots. */
        final Map<Integer, FatNode> pinned = new HashMap<>();

        /** How many files have left each slot. */
        int[] generations = new int[0];

        /** Whether it is new or has moved, and so its slot ".." is still to be written. */
        boolean needsDots;

        @Nullable
        Folder folder;
    }

    FatNode(FileId id, EntrySet set, @Nullable FatNode parent) {
        this.id = id;
        this.set = set;
        this.parent = parent;
        this.directory = set.isDirectory() ? new DirectoryState() : null;
    }

    DirectoryState directory() {
        return requireNonNull(directory);
    }

    FileType type() {
        return directory != null ? FileType.DIRECTORY : FileType.REGULAR;
    }
}
