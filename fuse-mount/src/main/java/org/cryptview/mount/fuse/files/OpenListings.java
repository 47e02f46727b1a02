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
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.mount.fuse.kernel.FuseRequest;

/**
 * The listings under way for FUSE-T, which has gone on from the number of bytes that it has got so far, and not from the last
 * entry's position. Here the two are the same. Each open directory keeps its entries, so that a deletion moves none of them.
 */
final class OpenListings {
    private final Vfs files;
    private final AtomicLong lastHandle = new AtomicLong();
    private final Map<Key, OpenListing> listings = new ConcurrentHashMap<>();

    private record Key(long node, long handle) {}

    OpenListings(Vfs files) {
        this.files = files;
    }

    long newHandle() {
        return lastHandle.incrementAndGet();
    }

    /** The entries from its offset on, enough to fill a READDIR. The offset 0 begins anew, as rewinddir(3) does. */
    List<DirectoryEntry> list(FileId directory, FuseRequest request) throws IOException {
        long offset = request.transferOffset();
        return listings.compute(
                        new Key(request.node(), request.handle()),
                        (key, old) -> old == null || offset == 0 ? new OpenListing(directory) : old)
                .between(offset, offset + request.transferLength());
    }

    void release(long node, long handle) {
        listings.remove(new Key(node, handle));
    }

    private final class OpenListing {
        private final FileId directory;
        private final NavigableMap<Long, DirectoryEntry> byOffset = new TreeMap<>();
        private long length;
        private long positionOnDisk;

        OpenListing(FileId directory) {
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
            List<DirectoryEntry> batch = files.list(directory, positionOnDisk).entries();
            for (DirectoryEntry entry : batch) {
                long end = length + FilesReply.direntLength(entry);
                byOffset.put(length, new DirectoryEntry(entry.name(), entry.number(), entry.type(), end));
                length = end;
                positionOnDisk = entry.position();
            }
            return !batch.isEmpty();
        }
    }
}
