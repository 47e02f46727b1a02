package org.cryptview.it.ext4;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.cryptview.it.ext4.LibSyscalls.LINUX;
import static org.cryptview.it.ext4.LibSyscalls.outcome;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.cryptview.ext4.ExtFileSystem;
import org.cryptview.ext4.library.ExtSuperblock;
import org.cryptview.mount.fuse.FilesMount;
import org.cryptview.mount.fuse.FilesPolicy;
import org.cryptview.os.posix.Programs;

/**
 * Runs random operations in an image through our driver, and then cuts the power after each write that this has caused.
 * Of the writes since the last sync, any may be whole, torn or missing. Linux replays the journal; e2fsck must then find
 * nothing, all that was synced must be there, and no file may have another's data. It runs as root, in an empty folder.
 *
 * <pre>PowerCuts IMAGE SEED COUNT</pre>
 */
final class PowerCuts {
    private static final Path MOUNTED = Path.of("mounted").toAbsolutePath();
    private static final Path CUT = Path.of("cut.img").toAbsolutePath();
    private static final int OPERATIONS_PER_SYNC = 25;

    private final SplittableRandom random;
    private final RecordingDisk disk;
    private final byte[] durable;

    /** The tree at each fsync, by the number of writes that were synced when that returned. */
    private final NavigableMap<Integer, TreeSnapshot> synced = new TreeMap<>();

    private int replays;

    private PowerCuts(byte[] image, long seed) {
        this.random = new SplittableRandom(seed);
        this.disk = new RecordingDisk(image.clone());
        this.durable = image;
    }

    public static void main(String[] arguments) throws Exception {
        Files.createDirectories(MOUNTED);
        PowerCuts cuts = new PowerCuts(Files.readAllBytes(Path.of(arguments[0])), Long.parseLong(arguments[1]));
        cuts.work(new Workload(Long.parseLong(arguments[1]), false), Integer.parseInt(arguments[2]));
        cuts.cutAfterEachWrite();
        System.out.printf(
                "%d power cuts lost nothing; %d left a journal to replay%n",
                cuts.disk.writes().size(), cuts.replays);
    }

    private void work(Workload workload, int count) throws IOException {
        LINUX.umask(0);
        try (ExtFileSystem fileSystem = ExtFileSystem.open(disk, ExtFileSystem.Options.WRITING_AS_ROOT)) {
            CompletableFuture<Boolean> ended = new CompletableFuture<>();
            new FilesMount(
                            fileSystem.files(),
                            new FilesPolicy(true, false, false),
                            MOUNTED,
                            List.of("allow_other", "nodev"),
                            System.err::println)
                    .whenEnded(() -> ended.complete(true));
            try (MountedTree tree = new MountedTree(MOUNTED)) {
                for (int i = 0; i < count; i++) {
                    if (i == 0 || random.nextInt(OPERATIONS_PER_SYNC) == 0) {
                        sync(tree);
                    }
                    workload.next().runIn(tree);
                }
                sync(tree);
            } finally {
                run("umount", MOUNTED.toString());
                ended.join();
            }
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
        ByteBuffer image;
        try (FileChannel file = FileChannel.open(CUT, StandardOpenOption.CREATE, READ, WRITE)) {
            image = file.map(FileChannel.MapMode.READ_WRITE, 0, durable.length);
        }
        int applied = 0;
        for (int last = 0; last < writes.size(); last++) {
            for (; applied < writes.get(last).syncedBefore(); applied++) {
                writes.get(applied).applyWhole(ByteBuffer.wrap(durable));
            }
            restore(image);
            List<RecordingDisk.Write> unsynced = new ArrayList<>(writes.subList(applied, last + 1));
            Collections.shuffle(unsynced, new Random(random.nextLong()));
            for (RecordingDisk.Write write : unsynced) {
                switch (random.nextInt(3)) {
                    case 0 -> write.applyWhole(image);
                    case 1 -> write.applyTorn(image, random);
                    default -> {}
                }
            }
            replays += (image.getInt(ExtSuperblock.OFFSET + 96) & 0x0400_0000) != 0 ? 1 : 0;
            check("after write " + last + ", with " + applied + " synced", applied, last);
        }
    }

    /** Only what differs is touched, or each round would have to write the whole image out. */
    private void restore(ByteBuffer image) {
        for (int at = 0; at < durable.length; at += 4096) {
            if (!image.slice(at, 4096).equals(ByteBuffer.wrap(durable, at, 4096))) {
                image.put(at, durable, at, 4096);
            }
        }
    }

    private void check(String when, int syncedWrites, int lastWrite) throws IOException {
        run("mount", "-o", "loop,noatime,nodev", CUT.toString(), MOUNTED.toString());
        TreeSnapshot found;
        try {
            found = TreeSnapshot.of(MOUNTED);
        } finally {
            run("umount", MOUNTED.toString());
        }
        String said = run("e2fsck", "-fn", "-E", "no_optimize_extents", CUT.toString());
        if (said.contains("? no") || !found.foreignData().isEmpty()) {
            throw new AssertionError(when + ": " + found.foreignData() + " have foreign data, or e2fsck says: " + said);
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

    private static String run(String... command) throws IOException {
        return Programs.run(List.of(command));
    }
}
