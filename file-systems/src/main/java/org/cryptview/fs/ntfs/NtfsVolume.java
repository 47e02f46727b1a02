package org.cryptview.fs.ntfs;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.cryptview.fs.reading.RecentValues;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.storage.Storage;

/** Finds files by their numbers and their names, and keeps the recent ones in memory. For any number of threads. */
final class NtfsVolume {
    /* The records of the system files that we read. */
    static final long LOG_FILE = 2;
    static final long VOLUME = 3;
    static final long ROOT = 5;
    private static final long BITMAP = 6;
    private static final long UP_CASE = 10;

    /** The records before this one are system files, which are not shown. */
    static final long FIRST_USER_RECORD = 16;

    private static final int UNITS = 0x1_0000;
    private static final int BITMAP_PIECE = 1 << 20;

    final NtfsBootSector boot;

    private final Storage volume;
    private final MasterFileTable table;
    private final char[] capitals = new char[UNITS];
    private final RecentValues<Long, NtfsFile> files = new RecentValues<>(32 << 20, NtfsFile::weight);
    private final RecentValues<DirectoryIndex.Key, List<IndexEntry>> nodes = new RecentValues<>(30_000, List::size);
    private long freeClusters = -1;

    NtfsVolume(Storage volume) throws IOException {
        this.volume = volume;
        this.boot = NtfsBootSector.read(volume);
        boot.check();
        this.table = new MasterFileTable(volume, boot);
        file(UP_CASE)
                .content()
                .fields(0, UNITS * Character.BYTES, "its up-case table")
                .view()
                .order(LITTLE_ENDIAN)
                .asCharBuffer()
                .get(capitals);
    }

    NtfsFile file(long number) throws IOException {
        return files.get(number, () -> new NtfsFile(table, number));
    }

    DirectoryIndex index(NtfsFile directory) throws IOException {
        return new DirectoryIndex(directory, boot.clusterSize(), nodes);
    }

    /** In any case, and by its 8.3 twin too. */
    Optional<IndexEntry> entry(NtfsFile directory, String name) throws IOException {
        return index(directory)
                .find(name, capitals)
                .filter(entry -> MftRecord.numberIn(entry.reference()) >= FIRST_USER_RECORD);
    }

    /** The file must name the directory in turn, so that directories cannot run in a circle. */
    NtfsFile fileOf(NtfsFile directory, IndexEntry entry) throws IOException {
        NtfsFile file = file(MftRecord.numberIn(entry.reference()));
        if (!file.base.isMeantBy(entry.reference()) || !isIn(file, directory.base.number())) {
            throw new CorruptionException(
                    "record " + file.base.number() + " is not the file that a folder takes it for");
        }
        return file;
    }

    static boolean isIn(NtfsFile file, long directory) {
        return file.base.isDirectory()
                ? !file.names.isEmpty() && file.names.stream().allMatch(name -> name.parent() == directory)
                : file.names.stream().anyMatch(name -> name.parent() == directory);
    }

    synchronized long freeClusters() throws IOException {
        if (freeClusters < 0) {
            AttributeValue bitmap = file(BITMAP).content();
            long clusters = Math.min(boot.clusters(), volume.size() / boot.clusterSize());
            long used = 0;
            for (long first = 0; first < clusters; first += (long) BITMAP_PIECE * Byte.SIZE) {
                int count = (int) Math.min((long) BITMAP_PIECE * Byte.SIZE, clusters - first);
                used += BitSet.valueOf(
                                bitmap.fields(first / Byte.SIZE, (count + Byte.SIZE - 1) / Byte.SIZE, "its bitmap")
                                        .view())
                        .get(0, count)
                        .cardinality();
            }
            freeClusters = clusters - used;
        }
        return freeClusters;
    }
}
