package org.cryptview.platform;

import java.util.List;
import org.cryptview.system.Abi;

/** Linux. */
final class Linux implements Platform {
    static final Abi ABI = new Abi(
            /* closeOnExec= */ 0x8_0000,
            /* getLock= */ 36,
            /* setLock= */ 37,
            /* readLock= */ 0,
            /* writeLock= */ 1,
            /* typeAt= */ 0,
            /* startAt= */ 8,
            /* seekData= */ 3,
            /* wouldBlock= */ 11);

    @Override
    public Conventions conventions() {
        return new Conventions(
                ABI,
                List.of("libargon2.so.1"),
                List.of("libfuse.so.2"),
                "install the package libfuse2t64, libfuse2 or fuse-libs");
    }

    @Override
    public Disks disks() {
        return new LinuxDisks();
    }

    @Override
    public Mounting mounting() {
        return new LinuxMounting();
    }

    @Override
    public long freeMemory() {
        return KernelFiles.freeMemory();
    }

    @Override
    public void keepMemoryOutOfCoreDumps() {
        KernelFiles.dumpNoMemory();
    }
}
