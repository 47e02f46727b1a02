package org.cryptview.mount.filesystem;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.ext4.library.ExtSuperblock;
import org.cryptview.ext4.library.Feature;
import org.cryptview.os.posix.Programs;
import org.cryptview.storage.Storage;
import org.cryptview.user.Failure;

/** Has e2fsck put an ext2, ext3 or ext4 file system in order before a driver writes to it. */
record ExtCheck(Path source, Consumer<String> notes) {
    /** The command that repairs what needs a person's word. AS_OPENED stands for the user's own arguments. */
    static final String REPAIR =
            "copy the container if you can; then to repair it, run: cryptview mount AS_OPENED volume"
                    + " && { e2fsck -fy volume/volume.img; cryptview unmount volume; }";

    /** e2fsck's status when it has changed something, and all is well now. */
    private static final int CORRECTED = 1;

    /** Of the drivers, only the kernel's replays a journal, and deletes the orphans that a crash has left. */
    void prepareForWriting(Storage volume, boolean forKernel) throws IOException {
        ExtSuperblock superblock = ExtSuperblock.read(volume);
        if (!superblock.isClean()) {
            checkInFull();
        } else if (!forKernel && superblock.has(Feature.NEEDS_RECOVERY)) {
            replayJournal();
        }
        ExtSuperblock after = ExtSuperblock.read(volume);
        if (!forKernel && !after.hasErrors() && (after.lastOrphan() != 0 || after.has(Feature.ORPHAN_PRESENT))) {
            run("its deleted files must be cleared away first", "-f");
        }
    }

    /** fuse2fs's own replay crashes in version 1.47.0. */
    private void replayJournal() throws IOException {
        run("its journal must be replayed first", "-E", "journal_only");
        notes.accept("the file system was not unmounted cleanly, so e2fsck has replayed its journal");
    }

    /**
     * After a crash without a journal, the bitmaps may call blocks free that files have. Every driver would give those to
     * new files, with only a warning. This mends what is safe to mend unasked, and otherwise fails.
     */
    private void checkInFull() throws IOException {
        run("it must be checked first", "-f");
        notes.accept("the file system was marked as not clean, so e2fsck has checked all of it");
    }

    private void run(String need, String... options) throws IOException {
        String fact = "the file system was not unmounted cleanly, and ";
        if (Programs.find("e2fsck").isEmpty()) {
            throw new UnsupportedException(fact + need, "install the package e2fsprogs, or add --read-only");
        }
        List<String> command = new ArrayList<>(List.of("e2fsck", "-p"));
        command.addAll(List.of(options));
        // e2fsck takes what follows a question mark in a path for options.
        command.add("./" + source.getFileName());
        try {
            Programs.run(
                    Programs.builder(command)
                            .directory(source.resolveSibling(".").toFile()),
                    CORRECTED);
        } catch (IOException e) {
            throw new DamagedException(
                    fact + "is not safe to write to: e2fsck says: " + Failure.reason(e),
                    "--read-only shows the files as they are. To write, " + REPAIR);
        }
    }
}
