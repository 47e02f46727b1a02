package org.cryptview.fs.exfat;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.cryptview.fs.exfat.ExFatBootSector.require;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.cryptview.fs.fatcore.AllocationTable;
import org.cryptview.fs.fatcore.Chain;
import org.cryptview.fs.fatcore.ClusterHeap;
import org.cryptview.fs.fatcore.DirectoryFormat;
import org.cryptview.fs.fatcore.EntrySet;
import org.cryptview.fs.fatcore.FatVolume;
import org.cryptview.fs.fatcore.PagedRegion;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;

/** exFAT, in which a bitmap records the free clusters. The top directory says where that and the up-case table are. */
final class ExFatVolume implements FatVolume {
    private static final int UNITS = 0x1_0000;

    /** In the up-case table, it is followed by how many units are their own capitals. */
    private static final char SKIP = 0xffff;

    /* The fields of the two entries, beside their first cluster and length. */
    private static final int BITMAP_FLAGS = 1;
    private static final int TABLE_CHECKSUM = 4;

    private final Storage volume;
    private final ExFatBootSector boot;
    private final ClusterHeap heap;
    private final AllocationTable table;
    private final PagedRegion bitmap;
    private final DirectoryFormat directories;

    ExFatVolume(Storage volume) throws IOException {
        this.volume = volume;
        this.boot = ExFatBootSector.read(volume);
        boot.check(volume);
        this.heap = new ClusterHeap(volume, boot.heapOffset(), boot.clusterSize(), boot.clusters());
        Storage active = volume.slice(boot.tablesStart() + boot.activeTable() * boot.tableSize(), boot.tableSize());
        this.table = new AllocationTable(heap, new PagedRegion(List.of(active)), Integer.SIZE);

        ByteBuffer bitmapEntry = findInRoot(
                "allocation bitmap",
                slot -> slot.get(0) == ExFatDirectoryFormat.BITMAP
                        && (slot.get(BITMAP_FLAGS) & 1) == boot.activeTable());
        long bitmapSize = (heap.clusters() + Byte.SIZE - 1) / Byte.SIZE;
        require(
                ExFatDirectoryFormat.dataLength(bitmapEntry) >= bitmapSize,
                "its allocation bitmap is too small for its clusters");
        this.bitmap = new PagedRegion(
                List.of(contentOf(bitmapEntry, bitmapSize + Math.floorMod(-bitmapSize, ClusterHeap.SECTOR))));
        this.directories = new ExFatDirectoryFormat(readUpCaseTable(), boot.isDirty());
    }

    @Override
    public ClusterHeap heap() {
        return heap;
    }

    @Override
    public AllocationTable table() {
        return table;
    }

    @Override
    public DirectoryFormat directories() {
        return directories;
    }

    @Override
    public Optional<Run> fixedRoot() {
        return Optional.empty();
    }

    @Override
    public long rootCluster() {
        return boot.rootCluster();
    }

    @Override
    public long largestFile() {
        return Long.MAX_VALUE;
    }

    @Override
    public boolean describesAllocations() {
        return true;
    }

    @Override
    public Optional<String> obstacleToWriting() {
        return boot.tables() == 1
                ? Optional.empty()
                : Optional.of("cryptview does not write to exFAT with two allocation tables (TexFAT)");
    }

    @Override
    public boolean isAllocated(long cluster) throws IOException {
        long bit = cluster - ClusterHeap.FIRST;
        return (bitmap.get(bit / Byte.SIZE, 1) >> bit % Byte.SIZE & 1) != 0;
    }

    @Override
    public void markAllocated(Run clusters) throws IOException {
        mark(clusters, true);
    }

    @Override
    public void markFree(Run clusters) throws IOException {
        mark(clusters, false);
    }

    @Override
    public void flush() throws IOException {
        table.flush();
        bitmap.flush();
    }

    @Override
    public boolean isDirty() {
        return boot.isDirty();
    }

    @Override
    public void markDirty() throws IOException {
        boot.writeDirty(volume, true);
    }

    @Override
    public void storeFreeClusters(long count) {
        boot.setFreeClusters(count);
    }

    @Override
    public void markClean() throws IOException {
        boot.writeDirty(volume, false);
    }

    private void mark(Run clusters, boolean allocated) throws IOException {
        for (long bit = clusters.start() - ClusterHeap.FIRST; bit < clusters.end() - ClusterHeap.FIRST; bit++) {
            long others = bitmap.get(bit / Byte.SIZE, 1) & ~(1L << bit % Byte.SIZE);
            bitmap.put(bit / Byte.SIZE, 1, others | (allocated ? 1L : 0) << bit % Byte.SIZE);
        }
    }

    private char[] readUpCaseTable() throws IOException {
        ByteBuffer entry = findInRoot("up-case table", slot -> slot.get(0) == ExFatDirectoryFormat.UP_CASE_TABLE);
        long length = ExFatDirectoryFormat.dataLength(entry);
        require(length > 0 && length <= (long) UNITS * Character.BYTES, "its up-case table has an impossible length");
        ByteBuffer stored = contentOf(entry, length).read(0, (int) length).order(LITTLE_ENDIAN);
        int sum = 0;
        for (int at = 0; at < length; at++) {
            sum = Integer.rotateRight(sum, 1) + Byte.toUnsignedInt(stored.get(at));
        }
        require(sum == entry.getInt(TABLE_CHECKSUM), "its up-case table does not match its checksum");

        char[] capitals = new char[UNITS];
        for (int unit = 0; unit < UNITS; unit++) {
            capitals[unit] = (char) unit;
        }
        for (int unit = 0; unit < UNITS && stored.remaining() >= Character.BYTES; ) {
            char value = stored.getChar();
            if (value == SKIP && stored.remaining() >= Character.BYTES) {
                unit += stored.getChar();
            } else {
                capitals[unit++] = value;
            }
        }
        return capitals;
    }

    private Storage contentOf(ByteBuffer entry, long length) throws IOException {
        return table.chainOf(ExFatDirectoryFormat.firstCluster(entry), length, false)
                .on(heap, length);
    }

    private ByteBuffer findInRoot(String what, Predicate<ByteBuffer> isIt) throws IOException {
        Chain chain =
                table.follow(rootCluster(), heap.clustersFor((long) ExFatDirectoryFormat.MOST_SLOTS * EntrySet.SLOT));
        Storage root = chain.on(heap, chain.count() * heap.clusterSize());
        for (long at = 0; at < root.size(); at += ClusterHeap.SECTOR) {
            ByteBuffer sector = root.read(at, ClusterHeap.SECTOR);
            for (int offset = 0; offset < ClusterHeap.SECTOR; offset += EntrySet.SLOT) {
                ByteBuffer slot = sector.slice(offset, EntrySet.SLOT).order(LITTLE_ENDIAN);
                require(slot.get(0) != 0, "it has no " + what);
                if (isIt.test(slot)) {
                    return slot;
                }
            }
        }
        throw new CorruptionException("it has no " + what);
    }
}
