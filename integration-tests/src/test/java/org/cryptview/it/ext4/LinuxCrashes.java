package org.cryptview.it.ext4;

import static org.cryptview.it.ext4.LibSyscalls.LINUX;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import org.cryptview.os.posix.Polling;
import org.cryptview.os.posix.Programs;

/**
 * Copies the disk of a file system at random moments, while Linux's driver is busy in it, and gives each copy to
 * {@link RecoveryComparison}. A process serves that disk, and is stopped for each copy, so that no write gets between.
 *
 * <pre>LinuxCrashes IMAGE MOUNT_POINT SERVER_PID SEED COUNT</pre>
 */
final class LinuxCrashes {
    private final Path image;
    private final Path mounted;
    private final String server;
    private volatile boolean done;

    private LinuxCrashes(Path image, Path mounted, String server) {
        this.image = image;
        this.mounted = mounted;
        this.server = server;
    }

    public static void main(String[] arguments) throws Exception {
        long seed = Long.parseLong(arguments[3]);
        SplittableRandom random = new SplittableRandom(seed);
        List<byte[]> crashes = new LinuxCrashes(Path.of(arguments[0]), Path.of(arguments[1]), arguments[2])
                .collect(new Workload(seed, false), Integer.parseInt(arguments[4]), random);
        RecoveryComparison recovery = new RecoveryComparison(crashes.get(0).length, random);
        int deleting = 0;
        int truncating = 0;
        for (int i = 0; i < crashes.size(); i++) {
            recovery.check(crashes.get(i), "in copy " + i);
            String findings = recovery.findingsOfE2fsck(crashes.get(i));
            deleting += findings.contains("Clearing orphaned") ? 1 : 0;
            truncating += findings.contains("Truncating orphaned") ? 1 : 0;
        }
        System.out.printf(
                "%d crashes of Linux were recovered alike; %d left files to delete, and %d to truncate%n",
                crashes.size(), deleting, truncating);
    }

    private List<byte[]> collect(Workload workload, int count, SplittableRandom random) throws Exception {
        LINUX.umask(0);
        List<CompletableFuture<Void>> workers = List.of(start(() -> work(workload)), start(this::commit));
        List<byte[]> crashes = new ArrayList<>();
        while (crashes.size() < count) {
            Thread.sleep(20 + random.nextInt(200));
            crashes.add(copyDisk());
        }
        done = true;
        workers.forEach(CompletableFuture::join);
        Files.createFile(Path.of("collected"));
        return crashes;
    }

    private byte[] copyDisk() throws IOException {
        Programs.run(List.of("kill", "-STOP", server));
        try {
            Path status = Path.of("/proc", server, "status");
            if (!Polling.until(
                    Duration.ofSeconds(30), () -> Files.readString(status).contains("(stopped)"))) {
                throw new AssertionError("the server does not stop");
            }
            return Files.readAllBytes(image);
        } finally {
            Programs.run(List.of("kill", "-CONT", server));
        }
    }

    private void work(Workload workload) {
        try (MountedTree tree = new MountedTree(mounted)) {
            while (!done) {
                workload.next().runIn(tree);
            }
        }
    }

    /** Commits then fall between the steps of the others' operations. */
    private void commit() {
        int top = LINUX.open(mounted.toString(), 0, 0);
        while (!done) {
            LINUX.fsync(top);
        }
        LINUX.close(top);
    }

    private static CompletableFuture<Void> start(Runnable work) {
        return CompletableFuture.runAsync(work, task -> {
            Thread thread = new Thread(task);
            thread.setDaemon(true);
            thread.start();
        });
    }
}
