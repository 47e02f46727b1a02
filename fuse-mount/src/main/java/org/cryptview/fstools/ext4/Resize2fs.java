package org.cryptview.fstools.ext4;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.cryptview.error.ContainerException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.ext4.ExtRecovery;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fstools.Resizer;
import org.cryptview.fstools.Workbench;
import org.cryptview.os.process.Programs;
import org.cryptview.storage.Storage;
import org.cryptview.user.Failure;

/** Grows ext2, ext3 or ext4, and adds the journal that it was too small for. */
final class Resize2fs implements Resizer {
    private static final String DAMAGED = "the file system has not grown; " + E2fsck.HOW_TO_REPAIR;

    @Override
    public void checkInstalled() throws UnsupportedException {
        Programs.require("resize2fs", "e2fsprogs");
    }

    /** resize2fs takes only a file system that has just been checked. */
    @Override
    public void check(Storage volume, Workbench bench) throws IOException {
        recover(volume, bench.container());
        Workbench.Outcome outcome = bench.run(List.of("e2fsck", "-f", "-p"), UNCHANGED);
        if (outcome.status() > E2fsck.CORRECTED) {
            throw outcome.failure(E2fsck.hasFoundDamage(outcome.status()) ? DAMAGED : UNCHANGED);
        }
    }

    @Override
    public void grow(Storage volume, Workbench bench, String hint) throws IOException {
        boolean lacksJournal = MissingJournal.isMissing(volume);
        bench.succeed(List.of("resize2fs"), hint);
        if (lacksJournal) {
            Optional<List<String>> command = MissingJournal.command(volume);
            if (command.isPresent()) {
                bench.succeed(command.get(), hint);
            } else {
                bench.user()
                        .warn("the file system still has no journal, so a crash while it is open can damage it;"
                                + " it gets one from a resize that leaves 8M free");
            }
        }
    }

    /** e2fsck 1.47.0 would drop the attributes of a file that a crash has caught being truncated. */
    private static void recover(Storage volume, String container) throws IOException {
        try {
            ExtRecovery.recover(volume);
        } catch (ContainerException hasItsOwnHint) {
            throw hasItsOwnHint;
        } catch (IOException e) {
            throw new Failure(
                    "cannot recover the file system in " + container + " from a crash: " + Failure.reason(e),
                    e instanceof CorruptionException ? DAMAGED : UNCHANGED);
        }
    }
}
