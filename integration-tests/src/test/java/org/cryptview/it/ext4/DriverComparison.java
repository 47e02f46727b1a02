package org.cryptview.it.ext4;

import static java.nio.file.StandardOpenOption.WRITE;
import static org.cryptview.it.ext4.LibSyscalls.LINUX;
import static org.cryptview.it.ext4.LibSyscalls.outcome;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/**
 * Runs the same random operations in two mounted trees, as root, and compares every outcome and then the trees.
 *
 * <pre>DriverComparison OURS LINUX SEED COUNT</pre>
 *
 * <p>No two drivers run out of room at the very same block. So if ours has a file called "ballast", it alone is nearly full,
 * and an operation that finds no room there is left out of the other.
 */
final class DriverComparison {
    /** The files grow as the run goes on, and the ballast gives way to them little by little. */
    private static final int ROOM_AFTER_REFUSAL = 8192;

    private final MountedTree ours;
    private final MountedTree linux;
    private final Deque<String> recent = new ArrayDeque<>();
    private int successes;
    private int withoutRoom;

    private DriverComparison(MountedTree ours, MountedTree linux) {
        this.ours = ours;
        this.linux = linux;
    }

    public static void main(String[] arguments) throws IOException {
        LINUX.umask(0);
        try (MountedTree ours = new MountedTree(Path.of(arguments[0]));
                MountedTree linux = new MountedTree(Path.of(arguments[1]))) {
            ours.snapshot().checkSameAs(linux.snapshot(), "at the start");
            DriverComparison comparison = new DriverComparison(ours, linux);
            Workload workload = new Workload(Long.parseLong(arguments[2]), Workload.Extra.values());
            int count = Integer.parseInt(arguments[3]);
            for (int i = 0; i < count; i++) {
                comparison.compare(workload.next());
            }
            ours.snapshot().checkSameAs(linux.snapshot(), "at the end");
            System.out.printf(
                    "%d operations agree: %d succeeded, and %d found no room%n",
                    count, comparison.successes, comparison.withoutRoom);
        }
    }

    private void compare(Operation operation) throws IOException {
        String outcome = operation.runIn(ours);
        recent.add(operation + ": " + outcome);
        if (recent.size() > 20) {
            recent.remove();
        }
        if (outcome.equals("ENOSPC") && isNearlyFull()) {
            withoutRoom++;
            operation.slot().ifPresent(this::emptyInBoth);
            try (FileChannel ballast = FileChannel.open(Path.of(ours.path("/ballast")), WRITE)) {
                ballast.truncate(Math.max(0, ballast.size() - ROOM_AFTER_REFUSAL));
            }
            return;
        }
        String expected = operation.runIn(linux);
        if (!outcome.equals(expected)) {
            throw new AssertionError(String.join("\n", recent) + "\nbut Linux says " + expected);
        }
        successes += outcome.startsWith("E") ? 0 : 1;
        if (Boolean.getBoolean("everyStep")) {
            ours.snapshot().checkSameAs(linux.snapshot(), "after " + String.join("\n", recent));
        }
    }

    /** No operation needs more than this. */
    private boolean isNearlyFull() throws IOException {
        File ballast = new File(ours.path("/ballast"));
        return ballast.exists() && ballast.getUsableSpace() < 400_000;
    }

    /** A part of the change may have been made. */
    private void emptyInBoth(int slot) {
        for (MountedTree tree : List.of(ours, linux)) {
            LINUX.ftruncate(tree.file(slot), 0);
            LINUX.fchmod(tree.file(slot), 0b110_110_110);
        }
    }
}
