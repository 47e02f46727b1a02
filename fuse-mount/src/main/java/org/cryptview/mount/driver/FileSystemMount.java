package org.cryptview.mount.driver;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.cryptview.error.ContainerException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fstools.BuiltInDriver;
import org.cryptview.fstools.FileSystemChoices;
import org.cryptview.fstools.FileSystemDriver;
import org.cryptview.fstools.FoundFileSystem;
import org.cryptview.fstools.KernelDriver;
import org.cryptview.fstools.KnownFileSystems;
import org.cryptview.fstools.ProgramDriver;
import org.cryptview.mount.existing.DaemonStatus;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.NoDriverException;
import org.cryptview.os.Platform;
import org.cryptview.user.Failure;
import org.jspecify.annotations.Nullable;

/** Mounts one file system with the first of its drivers that is there, and then looks at the result. */
final class FileSystemMount {
    private static final int OTHERS_MAY_ENTER = 0b000_001_001;

    private final MountTarget target;
    private final FoundFileSystem found;
    private final FileSystemChoices choices;
    private final Path folder;
    private final boolean readOnly;
    private volatile @Nullable RunningDriver running;

    FileSystemMount(MountTarget target) {
        this.target = target;
        this.found = target.found;
        this.choices = target.choices;
        this.folder = target.folder;
        this.readOnly = !target.volume.plaintext().isWritable();
    }

    boolean mayNeedDevice() throws UnsupportedException {
        return drivers().stream().anyMatch(FileSystemDriver::needsDevice);
    }

    /** A driver that is missing gives way to the next. So does one whose choice is {@code ruledOut}, with the reason. One that refuses does not. */
    void mount(Path source, boolean isDevice, Map<String, String> ruledOut) throws IOException {
        if (choices.choosesSubvolume() && !found.tools().hasSubvolumes()) {
            throw KnownFileSystems.hasNoSubvolumes(found.words());
        }
        List<String> missing = new ArrayList<>();
        List<String> missingWriters = new ArrayList<>();
        for (FileSystemDriver driver : drivers()) {
            Optional<String> obstacle =
                    driver.missing(isDevice).or(() -> Optional.ofNullable(ruledOut.get(driver.choice())));
            try {
                if (obstacle.isEmpty()) {
                    prepareAndMount(driver, source);
                    warnIfOnlyReading(driver, missingWriters);
                    return;
                }
                missing.add(obstacle.get());
            } catch (NoDriverException e) {
                missing.add(e.getMessage());
            } catch (ContainerException explained) {
                throw explained;
            } catch (IOException e) {
                throw new UnsupportedException(
                        "cannot mount " + found.words() + " with " + driver + ": " + Failure.reason(e),
                        hintAfterRefusal(Failure.reason(e)));
            }
            if (driver.writes()) {
                missingWriters.add(missing.get(missing.size() - 1));
            }
        }
        throw new UnsupportedException(
                "there is no driver for " + found.words() + ": " + String.join(", and ", missing));
    }

    /** Adds what {@code status} and {@code unmount} need to know. */
    DaemonStatus describe(DaemonStatus status) {
        DaemonStatus more = target.entry()
                .map(mounted -> status.withFileSystem(mounted, found.tools().name()))
                .orElse(status);
        return driver().map(driver -> driver.describe(more)).orElse(more);
    }

    /** The one that has been tried last. */
    Optional<RunningDriver> driver() {
        return Optional.ofNullable(running);
    }

    /** What fusermount refuses has nothing to do with the file system. */
    private @Nullable String hintAfterRefusal(String reason) throws IOException {
        if (reason.contains("mount failed")) {
            return Platform.current().mounting().hintForRefusedFuse(folder).orElse(null);
        }
        return choices.choosesSubvolume()
                ? "--subvol / shows every subvolume as a folder"
                : "'cryptview mount' without --fs shows volume.img, for the file system's own tool to check; copy it first";
    }

    private List<FileSystemDriver> drivers() throws UnsupportedException {
        return choices.driversFor(found, readOnly);
    }

    private void prepareAndMount(FileSystemDriver driver, Path source) throws IOException {
        boolean mayWrite = !readOnly && driver.writes();
        Optional<String> obstacle = mayWrite
                ? found.tools().prepareToWrite(driver, target.volume.plaintext(), () -> source, target.warnings)
                : Optional.empty();
        obstacle.ifPresent(target::warnOfReadOnly);
        boolean writing = mayWrite && obstacle.isEmpty();

        RunningDriver started = toRun(driver);
        running = started;
        started.mount(source, writing);

        if (!writing) {
            found.state().warningsForReader(driver.replaysLogInMemory()).forEach(target.warnings);
        }
        found.tools().warningsOnceMounted(folder, choices).forEach(target.warnings);
        if (started.access() == FuseAccess.EVERYONE && isOpenToOthers()) {
            target.warnings.accept("other users can enter " + folder + ", as far as the owners and modes in it allow");
        }
    }

    private void warnIfOnlyReading(FileSystemDriver driver, List<String> missingWriters) {
        if (!readOnly && !driver.writes()) {
            target.warnOfReadOnly(driver + " does not write to " + found.words()
                    + (missingWriters.isEmpty() ? "" : ". Others would, but " + String.join(", and ", missingWriters)));
        }
    }

    private RunningDriver toRun(FileSystemDriver driver) {
        if (driver instanceof KernelDriver kernel) {
            return new KernelMount(kernel, target);
        }
        return driver instanceof BuiltInDriver own
                ? new BuiltInMount(own, target)
                : new ProgramMount((ProgramDriver) driver, target);
    }

    /** One closed folder on the way keeps other users out. */
    private boolean isOpenToOthers() throws IOException {
        for (Path step = folder; step != null; step = step.getParent()) {
            int owner = (int) Files.getAttribute(step, "unix:uid");
            if ((owner == 0 || owner == target.caller.user())
                    && ((int) Files.getAttribute(step, "unix:mode") & OTHERS_MAY_ENTER) == 0) {
                return false;
            }
        }
        return true;
    }
}
