package org.cryptview.mount.fuse.files;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileOperations;
import org.cryptview.mount.fuse.kernel.FuseReply;

/**
 * The listings under way for FUSE-T, which has gone on from the number of bytes that it has got so far, and not from the last
 * entry's position. Here the two are the same. Each open directory keeps its entries, so that a deletion moves none of them.
 */
final class OpenListings {
    private final FileOperations files;
    private final AtomicLong lastHandle = new AtomicLong();
    private final Map<Key, Listing> listings = new ConcurrentHashMap<>();

    private record Key(int directory, long handle) {}

    OpenListings(FileOperations files) {
        this.files = files;
    }

    long newHandle() {
        return lastHandle.incrementAndGet();
    }

    /** The entries from an offset on, enough to fill so many bytes. The offset 0 begins anew, as rewinddir(3) does. */
    List<DirectoryEntry> list(int directory, long handle, long offset, int length) throws IOException {
        return listings.compute(
                        new Key(directory, handle),
                        (key, old) -> old == null || offset == 0 ? new Listing(directory) : old)
                .between(offset, offset + length);
    }

    void release(int directory, long handle) {
        listings.remove(new Key(directory, handle));
    }

    private final class Listing {
        private final int directory;
        private final NavigableMap<Long, DirectoryEntry> byOffset = new TreeMap<>();
        private long length;
        private long positionOnDisk;

        Listing(int directory) {
            this.directory = directory;
        }

        synchronized List<DirectoryEntry> between(long from, long to) throws IOException {
            try {
                boolean hasMore = true;
                while (hasMore && length < to) {
                    hasMore = readOn();
                }
            } catch (IOException damaged) {
                // The names before the damage come first, and the next request gets the error.
                if (length <= from) {
                    throw damaged;
                }
            }
            return new ArrayList<>(byOffset.subMap(from, to).values());
        }

        private boolean readOn() throws IOException {
            List<DirectoryEntry> batch = files.list(directory, positionOnDisk);
            for (DirectoryEntry entry : batch) {
                long end = length + FuseReply.direntLength(entry);
                byOffset.put(length, new DirectoryEntry(entry.name(), entry.inode(), entry.type(), end));
                length = end;
                positionOnDisk = entry.position();
            }
            return !batch.isEmpty();
        }
    }
}
