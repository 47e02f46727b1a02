package org.cryptview.it.ext4;

import static org.cryptview.it.ext4.LibSyscalls.LINUX;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;

/**
 * Keeps Linux's driver busy while {@code crash_linux} in ext4.sh copies its disk, and then gives each copy to
 * {@link RecoveryComparison}. The script stops the disk for each copy, which can hold this whole process up.
 *
 * <pre>LinuxCrashes MOUNT_POINT SEED COUNT</pre>
 */
final class LinuxCrashes {
    private static final Path WORKING = Path.of("working");
    private static final Path COLLECTED = Path.of("collected");

    private LinuxCrashes() {}

    public static void main(String[] arguments) throws Exception {
        long seed = Long.parseLong(arguments[1]);
        int count = Integer.parseInt(arguments[2]);
        workUntilCollected(Path.of(arguments[0]), new Workload(seed, Workload.Extra.MAPPED_WRITES));
        RecoveryComparison recovery =
                new RecoveryComparison((int) Files.size(Path.of("crash1")), new SplittableRandom(seed));
        int deleting = 0;
        int truncating = 0;
        for (int i = 1; i <= count; i++) {
            byte[] crashed = Files.readAllBytes(Path.of("crash" + i));
            recovery.check(crashed, "in copy " + i);
            String findings = recovery.findingsOfE2fsck(crashed);
            deleting += findings.contains("Clearing orphaned") ? 1 : 0;
            truncating += findings.contains("Truncating orphaned") ? 1 : 0;
        }
        System.out.printf(
                "%d crashes of Linux were recovered alike; %d left files to delete, and %d to truncate%n",
                count, deleting, truncating);
    }

    private static void workUntilCollected(Path mounted, Workload workload) throws Exception {
        LINUX.umask(0);
        Thread committer = new Thread(() -> commitUntilCollected(mounted));
        committer.setDaemon(true);
        committer.start();
        try (MountedTree tree = new MountedTree(mounted)) {
            workload.next().runIn(tree);
            Files.createFile(WORKING);
            while (!Files.exists(COLLECTED)) {
                workload.next().runIn(tree);
            }
        }
        committer.join();
    }

    /** Commits then fall between the steps of the others' operations. */
    private static void commitUntilCollected(Path mounted) {
        int top = LINUX.open(mounted.toString(), 0, 0);
        while (!Files.exists(COLLECTED)) {
            LINUX.fsync(top);
        }
        LINUX.close(top);
    }
}
