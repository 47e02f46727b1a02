package org.cryptview.it.ext4;

import static org.cryptview.it.ext4.LibSyscalls.LINUX;
import static org.cryptview.it.ext4.LibSyscalls.outcome;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;

/** A mounted file system, and the files that the random operations hold open in it. */
final class MountedTree implements AutoCloseable {
    static final int SLOTS = 6;

    private final Path top;
    private final int[] files = new int[SLOTS];

    MountedTree(Path top) {
        this.top = top.toAbsolutePath();
        Arrays.fill(files, -1);
    }

    String path(String name) {
        return top + name;
    }

    /** The descriptor in a slot, or -1. */
    int file(int slot) {
        return files[slot];
    }

    /** The slot's file is closed only if the new one opens. */
    String open(int slot, String name, int flags, int mode) {
        int file = LINUX.open(path(name), flags, mode);
        String outcome = outcome(Math.min(file, 0));
        if (file >= 0) {
            LINUX.close(files[slot]);
            files[slot] = file;
        }
        return outcome;
    }

    TreeSnapshot snapshot() throws IOException {
        return TreeSnapshot.of(top);
    }

    @Override
    public void close() {
        Arrays.stream(files).forEach(LINUX::close);
    }
}
