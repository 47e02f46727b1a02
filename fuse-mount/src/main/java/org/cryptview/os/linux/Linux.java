package org.cryptview.os.linux;

import java.io.IOException;
import java.util.List;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.Posix;

/** Linux. */
public final class Linux implements Platform {
    private static final int PR_SET_IO_FLUSHER = 57;

    @Override
    public List<String> fuseLibraries() {
        return List.of("libfuse.so.2");
    }

    @Override
    public String fuseHint() {
        return "install the package libfuse2t64, libfuse2 or fuse-libs";
    }

    @Override
    public Disks disks() {
        return new LinuxDiskAccess();
    }

    @Override
    public Mounting mounting() {
        return new LinuxMounting();
    }

    @Override
    public long freeMemory() {
        return ProcFiles.freeMemory();
    }

    @Override
    public void keepMemoryOutOfCoreDumps() {
        ProcFiles.dumpNoMemory();
    }

    @Override
    public void becomeIoFlusher() throws IOException {
        // It takes CAP_SYS_RESOURCE and Linux 5.6. Without them there is nothing else to do.
        Posix.libc().prctl(PR_SET_IO_FLUSHER, 1L, 0L, 0L, 0L);
    }
}
