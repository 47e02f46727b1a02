package org.cryptview.fs.ext4.journal;

import java.io.IOException;
import java.util.Set;
import java.util.SortedMap;
import org.cryptview.storage.Storage;

/** For a file system without a journal. A crash during a commit leaves it for e2fsck to repair. */
public final class NoJournal implements CommitLog {
    private final Storage volume;
    private final BlockWriter writer;
    private final int blockSize;

    public NoJournal(Storage volume, int blockSize) {
        this.volume = volume;
        this.writer = new BlockWriter(volume, blockSize);
        this.blockSize = blockSize;
    }

    @Override
    public Storage volumeForData() {
        return volume;
    }

    @Override
    public int maxTransactionBlocks() {
        return Jbd2Journal.LARGEST_TRANSACTION / blockSize;
    }

    /** The data goes first, so that no file comes to show what its blocks held before. */
    @Override
    public void commit(SortedMap<Long, byte[]> blocks, Set<Long> freedMetadata) throws IOException {
        writer.sync();
        writer.writeInPlace(blocks);
        writer.sync();
    }
}
