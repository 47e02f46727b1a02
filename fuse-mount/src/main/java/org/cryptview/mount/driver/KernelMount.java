package org.cryptview.mount.driver;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.cryptview.fstools.KernelDriver;
import org.cryptview.mount.existing.DaemonStatus;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.MountEntry;
import org.cryptview.os.Platform;

/** A file system that the kernel's own driver serves. */
record KernelMount(KernelDriver driver, MountTarget target) implements RunningDriver {
    @Override
    public void mount(Path source, boolean writing) throws IOException {
        List<String> options = Stream.of(
                        target.choices.flags(),
                        driver.options(),
                        target.skipsLog(writing) ? driver.toSkipLog() : List.<String>of(),
                        target.ownerOptions())
                .flatMap(List::stream)
                .toList();
        List<String> said =
                Platform.current().mounting().mount(source.toString(), driver.name(), !writing, options, target.folder);
        MountEntry mounted = target.confirmMount(() -> false);
        said.forEach(target.warnings);
        target.warnIfReadOnlyUnasked(driver, mounted, writing);
    }

    @Override
    public FuseAccess access() {
        return FuseAccess.EVERYONE;
    }

    @Override
    public DaemonStatus describe(DaemonStatus status) {
        return status;
    }

    /** The kernel keeps no count, so {@link #confirmIdle} asks it. */
    @Override
    public long activity() {
        return 0;
    }

    @Override
    public boolean confirmIdle(MountEntry mount) throws IOException {
        return Platform.current().mounting().expire(mount);
    }
}
