package org.cryptview.it.ext4;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import org.cryptview.fs.ext4.Ext4Type;
import org.cryptview.fs.ext4.ExtRecovery;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.os.process.Programs;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;

/**
 * Has Linux recover an image that a crash has left. Our reader must show the same tree, and so must our recovery leave it,
 * also when the power is cut during that and it begins again. e2fsck must find nothing in any of the results.
 */
final class RecoveryComparison {
    private static final Path MOUNTED = Path.of("recovered").toAbsolutePath();
    private static final Path IMAGE = Path.of("recovered.img").toAbsolutePath();
    private static final int PAGE = 4096;

    private final SplittableRandom random;
    private final ByteBuffer image;

    RecoveryComparison(int imageSize, SplittableRandom random) throws IOException {
        this.random = random;
        Files.createDirectories(MOUNTED);
        try (FileChannel file = FileChannel.open(IMAGE, CREATE, READ, WRITE)) {
            this.image = file.map(FileChannel.MapMode.READ_WRITE, 0, imageSize);
        }
    }

    /** Returns the tree, and leaves the bytes as they are. */
    TreeSnapshot check(byte[] crashed, String when) throws IOException {
        load(crashed);
        TreeSnapshot expected = readThroughLinux();
        checkWithE2fsck(when + ", recovered by Linux");

        RecordingDisk disk = new RecordingDisk(crashed.clone());
        readThroughOurs(disk).checkSameAs(expected, when + ", recovered in memory");
        if (!disk.writes().isEmpty()) {
            throw new AssertionError(when + ": the reader has written");
        }

        ExtRecovery.recover(disk);
        if (!disk.writes().isEmpty()) {
            checkRecovered(disk.content(), expected, when + ", recovered");
            int last = random.nextInt(disk.writes().size());
            byte[] interrupted = disk.cutPowerAfter(last, random);
            ExtRecovery.recover(new MemoryStorage(interrupted));
            checkRecovered(interrupted, expected, when + ", recovered again after write " + last + " of the recovery");
        }
        return expected;
    }

    /** What e2fsck says as it recovers a copy, which tells what the crash has left. */
    String findingsOfE2fsck(byte[] crashed) throws IOException {
        load(crashed);
        return Programs.run(Programs.builder(List.of("e2fsck", "-pE", "journal_only", IMAGE.toString())), 1);
    }

    private void checkRecovered(byte[] recovered, TreeSnapshot expected, String when) throws IOException {
        if (ExtSuperblock.read(new MemoryStorage(recovered)).needsRecovery()) {
            throw new AssertionError(when + ": it still needs recovery");
        }
        load(recovered);
        checkWithE2fsck(when);
        readThroughLinux().checkSameAs(expected, when);
    }

    /** Only what differs is touched, or each round would have to write the whole image out. */
    private void load(byte[] content) {
        for (int at = 0; at < content.length; at += PAGE) {
            if (!image.slice(at, PAGE).equals(ByteBuffer.wrap(content, at, PAGE))) {
                image.put(at, content, at, PAGE);
            }
        }
    }

    /** Never read-only: mount(8) would use that loop device again if another program has kept it a moment longer. */
    private static TreeSnapshot readThroughLinux() throws IOException {
        Programs.run(List.of("mount", "-o", "loop,noatime,nodev", IMAGE.toString(), MOUNTED.toString()));
        try {
            return TreeSnapshot.of(MOUNTED);
        } finally {
            Programs.run(List.of("umount", MOUNTED.toString()));
        }
    }

    private static TreeSnapshot readThroughOurs(Storage crashed) throws IOException {
        Storage recovered = ExtRecovery.inMemory(crashed, warning -> {
            if (!warning.contains("replayed in memory")) {
                throw new AssertionError(warning);
            }
        });
        InProcessMount mount =
                new InProcessMount(new Ext4Type().openToRead(recovered, OpenOptions.AS_ROOT, warning -> {}), MOUNTED);
        try (mount) {
            return TreeSnapshot.of(MOUNTED);
        }
    }

    private static void checkWithE2fsck(String when) throws IOException {
        String said = Programs.run(
                Programs.builder(List.of("e2fsck", "-fn", "-E", "no_optimize_extents", IMAGE.toString())), 0);
        if (said.contains("? no")) {
            throw new AssertionError(when + ": e2fsck says: " + said);
        }
    }
}
