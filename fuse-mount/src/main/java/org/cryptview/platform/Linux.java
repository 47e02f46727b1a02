package org.cryptview.platform;

import java.util.List;
import org.cryptview.system.Abi;

/** Linux. */
final class Linux implements Platform {
    static final Abi ABI = new Abi(0x80000, 36, 37, 0, 1, 0, 8, 3, 11);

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
        return ProcFiles.freeMemory();
    }

    @Override
    public void keepMemoryOutOfCoreDumps() {
        ProcFiles.dumpNoMemory();
    }
}
