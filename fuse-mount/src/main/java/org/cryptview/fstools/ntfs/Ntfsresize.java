package org.cryptview.fstools.ntfs;

import java.io.IOException;
import java.util.List;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fstools.Resizer;
import org.cryptview.fstools.Workbench;
import org.cryptview.os.process.Programs;
import org.cryptview.storage.Storage;

/** Grows NTFS. */
final class Ntfsresize implements Resizer {
    private static final String PROBE = "ntfs-3g.probe";

    @Override
    public void checkInstalled() throws UnsupportedException {
        Programs.require("ntfsresize", "ntfs-3g");
        Programs.require(PROBE, "ntfs-3g");
    }

    /** The spare boot sector. */
    @Override
    public long bytesAfterEnd() {
        return 4096;
    }

    /** ntfsresize checks the structures, but with {@code --force} not whether Windows still has a part of them in memory or in its log. */
    @Override
    public void check(Storage volume, Workbench bench) throws IOException {
        Workbench.Outcome outcome = bench.run(List.of(PROBE, "--readwrite"), UNCHANGED);
        if (outcome.status() != 0) {
            throw outcome.failure(
                    "an NTFS that is hibernated or was not closed cleanly must not grow: let Windows check it, and shut that"
                            + " down without Fast Startup (shutdown /s /t 0)");
        }
    }

    /** One --force answers its question. The other is for the mark for chkdsk that it leaves itself each time. */
    @Override
    public void grow(Storage volume, Workbench bench, String hint) throws IOException {
        bench.succeed(List.of("ntfsresize", "--force", "--force", "--no-progress-bar"), hint);
    }
}
