package org.cryptview.fs.fat;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.cryptview.fs.fatcore.AllocationTable;
import org.cryptview.fs.fatcore.ClusterHeap;
import org.cryptview.fs.fatcore.DirectoryFormat;
import org.cryptview.fs.fatcore.EntrySet;
import org.cryptview.fs.fatcore.FatVolume;
import org.cryptview.fs.fatcore.PagedRegion;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;

/** FAT12, FAT16 or FAT32, in which the table is also the record of which clusters are free. */
final class ClassicFatVolume implements FatVolume {
    private static final int MOST_FAT12_CLUSTERS = 4084;

    /** Windows 95 keeps its flag in the top bit of this entry of the table. It is set while the volume is clean. */
    private static final long FLAGS_ENTRY = 1;

    /* The structure FSInfo. */
    private static final int INFO_LEAD_SIGNATURE = 0;
    private static final int INFO_STRUCT_SIGNATURE = 484;
    private static final int INFO_FREE_COUNT = 488;
    private static final int LEAD_SIGNATURE = 0x4161_5252;
    private static final int STRUCT_SIGNATURE = 0x6141_7272;

    private final Storage volume;
    private final FatBootSector boot;
    private final Run rootRegion;
    private final int bits;
    private final ClusterHeap heap;
    private final AllocationTable table;
    private final DirectoryFormat directories;

    /** Checks the boot sector. */
    ClassicFatVolume(Storage volume) throws IOException {
        this.volume = volume;
        this.boot = FatBootSector.read(volume);
        long sector = boot.sectorSize();
        require(
                sector >= 512 && sector <= 4096 && Integer.bitCount(boot.clusterSize()) == 1,
                "its cluster size is not valid");
        long tableSize = boot.tableSize();
        require(
                boot.tablesStart() > 0
                        && tableSize > 0
                        && boot.onlyActiveTable().orElse(0) < boot.tables(),
                "it has no allocation table");
        require(boot.isFat32() || boot.rootSlots() > 0, "it has no top folder");
        long rootSize = (long) boot.rootSlots() * EntrySet.SLOT;
        this.rootRegion = new Run(boot.tablesStart() + boot.tables() * tableSize, rootSize);
        long dataStart = rootRegion.end() + Math.floorMod(-rootSize, sector);
        long size = sector * boot.sectors();
        require(dataStart < Math.min(size, volume.size()), "it has no room for data");
        long stated = (size - dataStart) / boot.clusterSize();
        this.bits = boot.isFat32() ? 28 : stated > MOST_FAT12_CLUSTERS ? 16 : 12;
        long inTable = tableSize * Byte.SIZE / (boot.isFat32() ? Integer.SIZE : bits) - ClusterHeap.FIRST;
        this.heap = new ClusterHeap(
                volume,
                dataStart,
                boot.clusterSize(),
                Math.min(stated, Math.min(inTable, AllocationTable.mostClusters(bits))));
        IntStream active = boot.onlyActiveTable().isPresent()
                ? boot.onlyActiveTable().stream()
                : IntStream.range(0, boot.tables());
        List<Storage> copies = active.mapToObj(index -> volume.slice(boot.tablesStart() + index * tableSize, tableSize))
                .toList();
        this.table = new AllocationTable(heap, new PagedRegion(copies), bits);
        this.directories = new FatDirectoryFormat(boot.isFat32());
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
        return boot.isFat32() ? Optional.empty() : Optional.of(rootRegion);
    }

    @Override
    public long rootCluster() {
        return boot.rootCluster();
    }

    @Override
    public long largestFile() {
        return 0xffff_ffffL;
    }

    @Override
    public boolean describesAllocations() {
        return false;
    }

    @Override
    public Optional<String> obstacleToWriting() {
        return boot.version() == 0
                ? Optional.empty()
                : Optional.of("cryptview does not write to a later version of FAT32");
    }

    @Override
    public boolean isAllocated(long cluster) throws IOException {
        return table.get(cluster) != AllocationTable.FREE;
    }

    @Override
    public void markAllocated(Run clusters) {}

    @Override
    public void markFree(Run clusters) throws IOException {
        for (long cluster = clusters.start(); cluster < clusters.end(); cluster++) {
            table.set(cluster, AllocationTable.FREE);
        }
    }

    @Override
    public void flush() throws IOException {
        table.flush();
    }

    @Override
    public boolean isDirty() throws IOException {
        return boot.isDirty() || isDirtyInTable();
    }

    @Override
    public void markDirty() throws IOException {
        boot.writeDirty(volume, true);
    }

    @Override
    public void storeFreeClusters(long count) throws IOException {
        if (boot.infoOffset().isPresent()) {
            ByteBuffer info = volume.read(boot.infoOffset().getAsLong(), ClusterHeap.SECTOR)
                    .order(LITTLE_ENDIAN);
            if (info.getInt(INFO_LEAD_SIGNATURE) == LEAD_SIGNATURE
                    && info.getInt(INFO_STRUCT_SIGNATURE) == STRUCT_SIGNATURE) {
                volume.write(boot.infoOffset().getAsLong(), info.putInt(INFO_FREE_COUNT, (int) count));
            }
        }
    }

    @Override
    public void markClean() throws IOException {
        if (isDirtyInTable()) {
            table.set(FLAGS_ENTRY, table.get(FLAGS_ENTRY) | 1L << (bits - 1));
            table.flush();
        }
        boot.writeDirty(volume, false);
    }

    private boolean isDirtyInTable() throws IOException {
        return bits > 12 && table.get(FLAGS_ENTRY) >>> (bits - 1) == 0;
    }

    private static void require(boolean sound, String finding) throws CorruptionException {
        if (!sound) {
            throw new CorruptionException(finding);
        }
    }
}
