package org.cryptview.mount.driver;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cryptview.fstools.FileSystemChoices;
import org.cryptview.fstools.FileSystemDriver;
import org.cryptview.fstools.FoundFileSystem;
import org.cryptview.mount.existing.MountState;
import org.cryptview.mount.existing.MountTable;
import org.cryptview.os.MountEntry;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.CallingUser;
import org.cryptview.os.posix.Posix;
import org.cryptview.user.Failure;
import org.jspecify.annotations.Nullable;

/** What a driver is to mount and where, and the steps that all drivers share. */
final class MountTarget {
    /** The general options of mount(8) that libfuse takes. */
    private static final Predicate<String> KNOWN_TO_FUSE =
            Pattern.compile("(no)?(exec|atime)|a?sync|dirsync|.*context=.*").asMatchPredicate();

    final FoundFileSystem found;
    final ShownVolume volume;
    final Path folder;
    final FileSystemChoices choices;
    final CallingUser caller;
    final Consumer<String> warnings;
    final Consumer<String> log;

    private volatile @Nullable MountEntry entry;

    MountTarget(
            FoundFileSystem found,
            ShownVolume volume,
            Path folder,
            FileSystemChoices choices,
            Consumer<String> warnings,
            Consumer<String> log)
            throws IOException {
        this.found = found;
        this.volume = volume;
        this.folder = folder;
        this.choices = choices;
        this.caller = CallingUser.current();
        this.warnings = warnings;
        this.log = log;
    }

    /** The mount, from the moment that it has been seen. */
    Optional<MountEntry> entry() {
        return Optional.ofNullable(entry);
    }

    /** Whether a driver must be told to leave the log alone. */
    boolean skipsLog(boolean writing) {
        return !writing && found.state().hasUnreplayedLog();
    }

    /** The options that give the files of a file system without owners to the caller. */
    List<String> ownerOptions() {
        return found.tools().hasOwners()
                ? List.of()
                : List.of("uid=" + caller.user() + ",gid=" + caller.group() + ",umask=0"
                        + Integer.toOctalString(choices.umask()));
    }

    /** Those of the user's flags that a FUSE driver takes. */
    List<String> fuseFlags() {
        return choices.flags().stream().filter(KNOWN_TO_FUSE).toList();
    }

    /** Linux itself can give a FUSE mount the others, but only for root. */
    void addFlagsThatFuseLacks(MountEntry mounted) throws IOException {
        List<String> lacking = choices.flags().stream()
                .filter(KNOWN_TO_FUSE.negate())
                .filter(flag -> !flag.startsWith(FileSystemChoices.SUBVOLUME))
                .toList();
        if (!lacking.isEmpty() && Posix.isRoot()) {
            Platform.current()
                    .mounting()
                    .remount(
                            mounted,
                            Stream.concat(Stream.of(mounted.readOnly() ? "ro" : "rw"), choices.flags().stream())
                                    .toList());
        } else if (!lacking.isEmpty()) {
            warnings.accept(
                    "mounted without " + String.join(",", lacking) + ", which only root can give a FUSE driver");
        }
    }

    /** Finds the mount, and lists its top folder. It waits for the mount only while that {@code mayStillAppear}. */
    MountEntry confirmMount(BooleanSupplier mayStillAppear) throws IOException {
        MountEntry mounted = MountTable.awaitEntry(folder, any -> true, () -> !mayStillAppear.getAsBoolean())
                .orElseThrow(() -> choices.backend().noMountAt(folder));
        entry = mounted;
        try {
            MountState.list(folder);
        } catch (IOException e) {
            throw new IOException("its top folder cannot be read: " + Failure.reason(e), e);
        }
        return mounted;
    }

    void warnOfReadOnly(String reason) {
        warnings.accept("the files are read-only: " + reason);
    }

    /** For a driver that has given its own reason, or none. */
    void warnIfReadOnlyUnasked(FileSystemDriver driver, MountEntry mounted, boolean writing) {
        if (writing && mounted.readOnly()) {
            warnOfReadOnly(driver + " has chosen that");
        }
    }
}
