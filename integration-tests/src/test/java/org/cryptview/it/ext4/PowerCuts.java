package org.cryptview.it.ext4;

import static org.cryptview.it.ext4.LibSyscalls.LINUX;
import static org.cryptview.it.ext4.LibSyscalls.outcome;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.cryptview.fs.ext4.Ext4Type;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.ext4.library.Feature;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.storage.MemoryStorage;

/**
 * Runs random operations in an image through our driver, and then cuts the power after each write that this has caused.
 * {@link RecoveryComparison} recovers each result. All that was synced must then be there, and no file may have
 * another's data. It runs as root, in an empty folder.
 *
 * <pre>PowerCuts IMAGE SEED COUNT</pre>
 */
final class PowerCuts {
    private static final Path MOUNTED = Path.of("mounted").toAbsolutePath();
    private static final int OPERATIONS_PER_SYNC = 25;

    private final SplittableRandom random;
    private final RecordingDisk disk;

    /** The tree at each fsync, by the number of writes that were synced when that returned. */
    private final NavigableMap<Integer, TreeSnapshot> synced = new TreeMap<>();

    private int replays;

    private PowerCuts(byte[] image, long seed) {
        this.random = new SplittableRandom(seed);
        this.disk = new RecordingDisk(image);
    }

    public static void main(String[] arguments) throws Exception {
        Files.createDirectories(MOUNTED);
        PowerCuts cuts = new PowerCuts(Files.readAllBytes(Path.of(arguments[0])), Long.parseLong(arguments[1]));
        cuts.work(new Workload(Long.parseLong(arguments[1])), Integer.parseInt(arguments[2]));
        cuts.cutAfterEachWrite();
        System.out.printf(
                "%d power cuts lost nothing; %d left a journal to replay%n",
                cuts.disk.writes().size(), cuts.replays);
    }

    private void work(Workload workload, int count) throws IOException {
        LINUX.umask(0);
        InProcessMount mount =
                new InProcessMount(new Ext4Type().openToWrite(disk, OpenOptions.AS_ROOT, warning -> {}), MOUNTED);
        try (mount;
                MountedTree tree = new MountedTree(MOUNTED)) {
            for (int i = 0; i < count; i++) {
                if (i == 0 || random.nextInt(OPERATIONS_PER_SYNC) == 0) {
                    sync(tree);
                }
                workload.next().runIn(tree);
            }
            sync(tree);
        }
    }

    private void sync(MountedTree tree) throws IOException {
        int top = LINUX.open(MOUNTED.toString(), 0, 0);
        if (LINUX.fsync(top) != 0) {
            throw new AssertionError("fsync: " + outcome(-1));
        }
        int writes = disk.synced();
        LINUX.close(top);
        synced.put(writes, tree.snapshot());
    }

    private void cutAfterEachWrite() throws IOException {
        List<RecordingDisk.Write> writes = disk.writes();
        RecoveryComparison recovery = new RecoveryComparison((int) disk.size(), random);
        for (int last = 0; last < writes.size(); last++) {
            byte[] image = disk.cutPowerAfter(last, random);
            replays += ExtSuperblock.read(new MemoryStorage(image)).has(Feature.NEEDS_RECOVERY) ? 1 : 0;
            int syncedWrites = writes.get(last).syncedBefore();
            String when = "after write " + last + ", with " + syncedWrites + " synced";
            check(recovery.check(image, when), when, syncedWrites, last);
        }
    }

    private void check(TreeSnapshot found, String when, int syncedWrites, int lastWrite) {
        if (!found.foreignData().isEmpty()) {
            throw new AssertionError(when + ": " + found.foreignData() + " have foreign data");
        }
        Map.Entry<Integer, TreeSnapshot> before = synced.floorEntry(syncedWrites);
        Map.Entry<Integer, TreeSnapshot> after = synced.higherEntry(lastWrite);
        if (before != null) {
            checkUntouchedFiles(
                    when,
                    found,
                    before.getValue(),
                    after == null ? synced.lastEntry().getValue() : after.getValue());
        }
    }

    /** Whatever was the same at the syncs before and after must be there. A folder that was moved takes its files' paths along. */
    private static void checkUntouchedFiles(String when, TreeSnapshot found, TreeSnapshot before, TreeSnapshot after) {
        Set<TreeSnapshot.Entry> present = new HashSet<>(found.entries().values());
        Set<TreeSnapshot.Entry> later = new HashSet<>(after.entries().values());
        before.entries().forEach((path, entry) -> {
            if (later.contains(entry) && !present.contains(entry)) {
                throw new AssertionError(when + ": " + path + " was synced as " + entry + ", and is "
                        + found.entries().get(path));
            }
        });
    }
}
