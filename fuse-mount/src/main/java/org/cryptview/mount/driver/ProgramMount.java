package org.cryptview.mount.driver;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.fstools.ProgramDriver;
import org.cryptview.mount.existing.DaemonStatus;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.MountEntry;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.Posix;
import org.cryptview.user.Failure;
import org.jspecify.annotations.Nullable;

/** A file system that another program serves through FUSE. */
final class ProgramMount implements RunningDriver {
    private final ProgramDriver driver;
    private final MountTarget target;
    private volatile @Nullable DriverProcess process;

    ProgramMount(ProgramDriver driver, MountTarget target) {
        this.driver = driver;
        this.target = target;
    }

    @Override
    public void mount(Path source, boolean writing) throws IOException {
        DriverProcess started = DriverProcess.start(driver, source, options(source, writing), target.folder);
        process = started;
        MountEntry mounted;
        List<String> said;
        try {
            mounted = target.confirmMount(() -> false);
            said = started.warnings();
        } catch (IOException e) {
            throw new IOException(Failure.reason(e) + " (" + started.complaint() + ")", e);
        } finally {
            started.dropFurtherOutput();
        }
        target.addFlagsThatFuseLacks(mounted);
        said.forEach(target.warnings);
        if (access() == FuseAccess.EVERYONE && target.found.tools().hasOwners() && !Posix.isRoot()) {
            target.warnings.accept("with --allow-other, " + driver + " holds you to the owners and modes too");
        }
        target.warnIfReadOnlyUnasked(driver, mounted, writing);
    }

    /** Under sudo, a program takes root for the owner, so it must let in everyone for the caller's sake. */
    @Override
    public FuseAccess access() throws IOException {
        return driver.needsDevice() || target.caller.throughSudo() ? FuseAccess.EVERYONE : target.choices.access();
    }

    @Override
    public DaemonStatus describe(DaemonStatus status) {
        DriverProcess started = process;
        Optional<MountEntry> mounted = target.entry();
        if (started == null || mounted.isEmpty()) {
            return status;
        }
        return started.wasKilled() && !mounted.get().readOnly()
                ? status.withKilledDriver()
                : started.pid().map(status::withDriver).orElse(status);
    }

    @Override
    public long activity() {
        return pid().map(Platform.current().mounting()::activityOf).orElse(0L);
    }

    /** One that has left its process behind, as those on a device do, has no activity to tell by. */
    @Override
    public boolean confirmIdle(MountEntry mount) throws IOException {
        return pid().isPresent() || Platform.current().mounting().expire(mount);
    }

    private Optional<Long> pid() {
        return Optional.ofNullable(process).flatMap(DriverProcess::pid);
    }

    private List<String> options(Path source, boolean writing) throws IOException {
        List<String> options = new ArrayList<>(List.of(writing ? "nosuid,nodev" : "nosuid,nodev,ro"));
        options.addAll(target.fuseFlags());
        options.addAll(driver.options(source, target.skipsLog(writing)));
        options.addAll(target.ownerOptions());
        if (!driver.needsDevice()) {
            options.addAll(target.choices.backend().fuseOptions());
            options.addAll(
                    switch (access()) {
                        case OWNER -> List.<String>of();
                        // libfuse refuses the requests of others, but the kernel would answer some from its cache.
                        case ROOT -> List.of("allow_root,entry_timeout=0,attr_timeout=0");
                        case EVERYONE -> List.of("allow_other,default_permissions");
                    });
        }
        return options;
    }
}
