package org.cryptview.fs.fatcore;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.cryptview.storage.Storage;
import org.jspecify.annotations.Nullable;

/** A table on disk, perhaps in several copies, of which some pages are in memory. A change reaches the disk by {@link #flush}, or sooner. */
public final class PagedRegion {
    /** A multiple of 3 and of 4, so that no entry of any width lies across two pages. */
    private static final int PAGE = 3 * 4096;

    private static final int CACHED_PAGES = 256;

    private final List<Storage> copies;
    private final Map<Long, Page> leastRecentFirst = new LinkedHashMap<>(CACHED_PAGES, 1, true);
    private @Nullable Page latest;

    private static final class Page {
        final long start;
        final ByteBuffer bytes;
        final BitSet changedSectors = new BitSet();

        Page(long start, ByteBuffer bytes) {
            this.start = start;
            this.bytes = bytes.order(LITTLE_ENDIAN);
        }
    }

    /** The first copy is read, and all are written. */
    public PagedRegion(List<Storage> copies) {
        this.copies = copies;
    }

    public long size() {
        return copies.get(0).size();
    }

    /** An unsigned number of 1, 2 or 4 bytes. */
    public long get(long offset, int width) throws IOException {
        Page page = pageAt(offset);
        int at = (int) (offset - page.start);
        return switch (width) {
            case 1 -> Byte.toUnsignedInt(page.bytes.get(at));
            case 2 -> page.bytes.getChar(at);
            default -> Integer.toUnsignedLong(page.bytes.getInt(at));
        };
    }

    public void put(long offset, int width, long value) throws IOException {
        Page page = pageAt(offset);
        int at = (int) (offset - page.start);
        for (int i = 0; i < width; i++) {
            page.bytes.put(at + i, (byte) (value >>> (i * Byte.SIZE)));
            page.changedSectors.set((at + i) / ClusterHeap.SECTOR);
        }
    }

    public void flush() throws IOException {
        for (Page page : leastRecentFirst.values()) {
            write(page);
        }
    }

    /** Makes the other copies equal to the first, which a crash may have left ahead of them or behind. Returns whether any differed. */
    boolean mirror() throws IOException {
        boolean differed = false;
        for (Storage copy : copies.subList(1, copies.size())) {
            for (long start = 0; start < size(); start += PAGE) {
                ByteBuffer first = pageAt(start).bytes.duplicate();
                if (!copy.read(start, first.limit()).equals(first)) {
                    copy.write(start, first);
                    differed = true;
                }
            }
        }
        return differed;
    }

    private Page pageAt(long offset) throws IOException {
        long start = offset - offset % PAGE;
        Page page = latest != null && latest.start == start ? latest : leastRecentFirst.get(start);
        if (page == null) {
            if (leastRecentFirst.size() == CACHED_PAGES) {
                Page oldest = leastRecentFirst.values().iterator().next();
                write(oldest);
                leastRecentFirst.remove(oldest.start);
                latest = null;
            }
            page = new Page(start, copies.get(0).read(start, (int) Math.min(PAGE, size() - start)));
            leastRecentFirst.put(start, page);
        }
        latest = page;
        return page;
    }

    private void write(Page page) throws IOException {
        BitSet changed = page.changedSectors;
        for (int first = changed.nextSetBit(0); first >= 0; first = changed.nextSetBit(changed.nextClearBit(first))) {
            int from = first * ClusterHeap.SECTOR;
            int to = Math.min(page.bytes.limit(), changed.nextClearBit(first) * ClusterHeap.SECTOR);
            for (Storage copy : copies) {
                copy.write(page.start + from, page.bytes.slice(from, to - from));
            }
        }
        changed.clear();
    }
}
