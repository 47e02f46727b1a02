package org.cryptview.fs.ext4.library;

import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.commons.io.function.IORunnable;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.storage.Storage;

/**
 * Every block but the content of regular files. What is written stays here until it is committed: those blocks are the
 * running transaction. They then stay until they are checkpointed. Others are cached.
 */
public final class MetadataBlocks {
    private static final int CACHED_BYTES = 24 << 20;

    private final Storage volume;
    private final int blockSize;
    private final Map<Long, byte[]> changed = new HashMap<>();
    private final Map<Long, byte[]> awaitingCheckpoint = new HashMap<>();
    private final Map<Long, byte[]> leastRecentFirst = new LinkedHashMap<>(1024, 0.75f, true);
    private long writes;

    MetadataBlocks(Storage volume, int blockSize) {
        this.volume = volume;
        this.blockSize = blockSize;
    }

    /** The block's present content, which the caller must not change. */
    public byte[] read(long block) throws IOException {
        byte[] content = changed.get(block);
        content = content != null ? content : awaitingCheckpoint.get(block);
        content = content != null ? content : leastRecentFirst.get(block);
        if (content == null) {
            if (block < 0 || block >= volume.size() / blockSize) {
                throw new CorruptionException("block " + Long.toUnsignedString(block) + " lies outside the volume");
            }
            content = volume.read(block * blockSize, blockSize).array();
            cache(block, content);
        }
        return content;
    }

    /** Makes the block a part of the running transaction, and returns its content to be changed. */
    public byte[] modify(long block) throws IOException {
        byte[] old = read(block);
        byte[] content = overwrite(block);
        System.arraycopy(old, 0, content, 0, blockSize);
        return content;
    }

    /** The same for a caller that sets every byte, so that nothing need be read. */
    public byte[] overwrite(long block) {
        writes++;
        byte[] cached = leastRecentFirst.remove(block);
        return changed.computeIfAbsent(block, absent -> cached != null ? cached : new byte[blockSize]);
    }

    /** The same for a block that is to be all zeros. */
    public byte[] clear(long block) {
        byte[] content = overwrite(block);
        Arrays.fill(content, (byte) 0);
        return content;
    }

    /** Runs an action that only reads, and to which a block has other content. */
    void showingInstead(long block, byte[] content, IORunnable reading) throws IOException {
        byte[] own = changed.put(block, content);
        try {
            reading.run();
        } finally {
            changed.compute(block, (same, shown) -> own);
        }
    }

    /** Drops a block that has been freed, and so may come to hold a file's data. */
    public void forget(long block) {
        changed.remove(block);
        awaitingCheckpoint.remove(block);
        leastRecentFirst.remove(block);
    }

    /** A number that grows with each change. */
    public long writes() {
        return writes;
    }

    public int changedCount() {
        return changed.size();
    }

    /** The running transaction. It stays as it is until the next change. */
    public SortedMap<Long, byte[]> changed() {
        return new TreeMap<>(changed);
    }

    /** Begins a new transaction. Returns how many committed blocks await their checkpoint. */
    public int markCommitted() {
        awaitingCheckpoint.putAll(changed);
        changed.clear();
        return awaitingCheckpoint.size();
    }

    /** Called between transactions, once a checkpoint has written them in place. */
    public void markCheckpointed() {
        awaitingCheckpoint.forEach(this::cache);
        awaitingCheckpoint.clear();
    }

    private void cache(long block, byte[] content) {
        leastRecentFirst.put(block, content);
        if (leastRecentFirst.size() > CACHED_BYTES / blockSize) {
            leastRecentFirst.remove(leastRecentFirst.keySet().iterator().next());
        }
    }
}
