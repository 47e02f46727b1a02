package org.cryptview.fs.fat;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.storage.Part;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;

/** Tells where the files and directories of a FAT lie, by its boot sector and its allocation table. It never writes. */
public final class FatFileSystem {
    private static final int FIRST_CLUSTER = 2;
    private static final int MOST_FAT12_CLUSTERS = 4084;

    /** Entries from the highest value down to this much less end a chain. The next lower marks a bad cluster. */
    private static final int END_MARKS = 7;

    /** A multiple of 3 and of 4, so that no entry of any width lies across two windows. */
    private static final int WINDOW = 3 * 4096;

    private final Storage storage;
    private final Storage table;
    private final int entryBits;
    private final int highestEntry;
    private final int clusterSize;
    private final int clusters;
    private final Run fixedRoot;
    private final int rootCluster;
    private ByteBuffer window = ByteBuffer.allocate(0);
    private long windowStart = -1;

    /** Checks the boot sector. */
    public FatFileSystem(Storage storage) throws IOException {
        this.storage = storage;
        FatBootSector boot = FatBootSector.read(storage);
        long sector = boot.sectorSize();
        clusterSize = boot.clusterSize();
        require(sector >= 512 && sector <= 4096 && Integer.bitCount(clusterSize) == 1, "its cluster size is not valid");
        boolean isFat32 = boot.isFat32();
        long tableSize = boot.tableSize();
        require(
                boot.tablesStart() > 0 && tableSize > 0 && boot.activeTable() < boot.tables(),
                "it has no allocation table");
        long rootSize = (long) boot.rootSlots() * FatDirectory.SLOT;
        fixedRoot =
                new Run(boot.tablesStart() + boot.tables() * tableSize, rootSize + Math.floorMod(-rootSize, sector));
        rootCluster = isFat32 ? boot.rootCluster() : 0;
        long size = sector * boot.sectors();
        require(dataStart() < Math.min(size, storage.size()), "it has no room for data");
        long stated = (size - dataStart()) / clusterSize;
        entryBits = isFat32 ? 32 : stated > MOST_FAT12_CLUSTERS ? 16 : 12;
        highestEntry = isFat32 ? 0x0fff_ffff : (1 << entryBits) - 1;
        long numbered = Math.min(tableSize * Byte.SIZE / entryBits, highestEntry - END_MARKS - 1);
        clusters = (int) Math.min(stated, numbered - FIRST_CLUSTER);
        table = storage.slice(boot.tablesStart() + boot.activeTable() * tableSize, tableSize);
    }

    /** Where the first cluster begins. */
    public long dataStart() {
        return fixedRoot.end();
    }

    public int clusterSize() {
        return clusterSize;
    }

    /** The bytes of all clusters, whether used or free. */
    public long capacity() {
        return (long) clusters * clusterSize;
    }

    public FatDirectory root() throws IOException {
        return entryBits == 32 ? directoryAt(rootCluster) : read(Part.of("", List.of(fixedRoot)));
    }

    public FatDirectory directory(FatEntry folder) throws IOException {
        return directoryAt(folder.firstCluster());
    }

    /** Where exactly the bytes of a file are. */
    public Part contentOf(FatEntry file) throws IOException {
        Part content = chain(file.firstCluster(), file.size());
        require(content.size() == file.size(), "a file has fewer clusters than its size needs");
        return content;
    }

    /** Reads the whole table. */
    int countFreeClusters() throws IOException {
        int free = 0;
        for (int cluster = FIRST_CLUSTER; cluster - FIRST_CLUSTER < clusters; cluster++) {
            free += successorOf(cluster) == 0 ? 1 : 0;
        }
        return free;
    }

    private FatDirectory directoryAt(int cluster) throws IOException {
        long longest = (long) FatDirectory.MOST_SLOTS * FatDirectory.SLOT;
        Part extents = chain(cluster, longest + 1);
        require(extents.size() <= longest, "a folder has more than " + FatDirectory.MOST_SLOTS + " entries");
        return read(extents);
    }

    private FatDirectory read(Part extents) throws IOException {
        return new FatDirectory(extents, extents.on(storage).read(0, (int) extents.size()), entryBits == 32);
    }

    /** Follows a chain of clusters to its end, or for so many bytes. */
    private Part chain(int first, long most) throws IOException {
        List<Run> runs = new ArrayList<>();
        int cluster = first;
        for (long left = most; left > 0; left -= clusterSize) {
            require(
                    cluster >= FIRST_CLUSTER && cluster - FIRST_CLUSTER < clusters,
                    "a chain of clusters leads to the number " + cluster);
            Run run =
                    new Run(dataStart() + (long) (cluster - FIRST_CLUSTER) * clusterSize, Math.min(left, clusterSize));
            require(run.end() <= storage.size(), "it goes on past the end of its volume");
            if (!runs.isEmpty() && runs.get(runs.size() - 1).end() == run.start()) {
                Run before = runs.remove(runs.size() - 1);
                run = new Run(before.start(), before.length() + run.length());
            }
            runs.add(run);
            cluster = successorOf(cluster);
            if (cluster >= highestEntry - END_MARKS) {
                break;
            }
        }
        List<Run> sorted =
                runs.stream().sorted(Comparator.comparingLong(Run::start)).toList();
        for (int i = 1; i < sorted.size(); i++) {
            require(sorted.get(i - 1).end() <= sorted.get(i).start(), "a chain of clusters runs in a circle");
        }
        return Part.of("", runs);
    }

    private int successorOf(int cluster) throws IOException {
        long bit = (long) cluster * entryBits;
        int within = (int) (bit / Byte.SIZE % WINDOW);
        long start = bit / Byte.SIZE - within;
        if (start != windowStart) {
            window = table.read(start, (int) Math.min(WINDOW, table.size() - start))
                    .order(LITTLE_ENDIAN);
            windowStart = start;
        }
        return (entryBits == 32 ? window.getInt(within) : window.getChar(within) >> (bit % Byte.SIZE)) & highestEntry;
    }

    private static void require(boolean sound, String fault) throws CorruptionException {
        if (!sound) {
            throw new CorruptionException(fault);
        }
    }
}
