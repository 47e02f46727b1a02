package org.cryptview.fs.ext4.journal;

import java.io.IOException;
import java.util.Set;
import java.util.SortedMap;
import org.cryptview.storage.Storage;

/** Puts the changed metadata of a transaction on disk. For one thread at a time. */
public interface CommitLog {
    /** Called once the file system's superblock says that it is in use. */
    default void begin() throws IOException {}

    /** The volume, for the data of files. None may be written during a commit. */
    Storage volumeForData();

    /** Whether a replay would undo a write of data, so that only a commit makes that safe, and no sync. Any thread may ask. */
    default boolean wouldUndoData() {
        return false;
    }

    /** A transaction should be committed once it has so many blocks. */
    int maxTransactionBlocks();

    /**
     * Returns once the blocks, and all data that was written before, would outlive a power cut.
     *
     * @param freedMetadata blocks that held metadata, and may hold a file's data from now on
     */
    void commit(SortedMap<Long, byte[]> blocks, Set<Long> freedMetadata) throws IOException;

    /** Writes the committed blocks in place. Until then, the caller must neither change them nor read them there. */
    default void checkpoint() throws IOException {}

    /** Leaves nothing to be replayed. */
    default void end() throws IOException {}
}
