package org.cryptview.mount.driver;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cryptview.error.ContainerException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fstools.FileSystemChoices;
import org.cryptview.fstools.FileSystemDriver;
import org.cryptview.fstools.FoundFileSystem;
import org.cryptview.fstools.ext4.ExtCheck;
import org.cryptview.mount.existing.DaemonStatus;
import org.cryptview.mount.existing.MountState;
import org.cryptview.mount.existing.MountTable;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.MountEntry;
import org.cryptview.os.NoDriverException;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.CallingUser;
import org.cryptview.os.posix.Posix;
import org.cryptview.os.process.Programs;
import org.cryptview.os.waiting.Polling;
import org.cryptview.user.Failure;
import org.jspecify.annotations.Nullable;

/** Mounts one file system with the first of its drivers that is there, and then looks at the result. */
final class FileSystemMount {
    private static final int SET_USER_ID = 0x800;
    private static final int OTHERS_MAY_ENTER = 0b000_001_001;

    /** The general options of mount(8) that libfuse takes. */
    private static final Pattern KNOWN_TO_FUSE = Pattern.compile("(no)?(exec|atime)|a?sync|dirsync|.*context=.*");

    private static final String SUBVOLUME = "subvol=";
    private static final Duration TIME_TO_APPEAR = Duration.ofSeconds(30);

    private final FoundFileSystem found;
    private final ShownVolume volume;
    private final Path folder;
    private final FileSystemChoices choices;
    private final boolean readOnly;
    private final List<String> flags;
    private final CallingUser caller;
    private final Consumer<String> warnings;
    private final Consumer<String> log;
    private volatile @Nullable ProgramMount process;
    private volatile @Nullable BuiltInMount builtIn;
    private volatile @Nullable MountEntry entry;

    FileSystemMount(
            FoundFileSystem found,
            ShownVolume volume,
            Path folder,
            FileSystemChoices choices,
            Consumer<String> warnings,
            Consumer<String> log)
            throws IOException {
        this.volume = volume;
        this.choices = choices;
        this.flags = choices.flags();
        this.log = log;
        this.found = found;
        this.folder = folder;
        this.readOnly = !volume.plaintext().isWritable();
        this.caller = CallingUser.current();
        this.warnings = warnings;
    }

    /** Whether the program that an ordinary user would get is set-user-ID. */
    static boolean driverRunsAsRoot(List<FileSystemDriver> drivers) throws IOException {
        Optional<Path> program = drivers.stream()
                .filter(driver -> driver.missing(false).isEmpty())
                .findFirst()
                .filter(driver -> driver.needs() == FileSystemDriver.Needs.FUSE)
                .flatMap(driver -> Programs.find(driver.name()));
        return program.isPresent() && ((int) Files.getAttribute(program.get(), "unix:mode") & SET_USER_ID) != 0;
    }

    boolean mayNeedDevice() throws UnsupportedException {
        return drivers().stream().anyMatch(FileSystemDriver::needsDevice);
    }

    /** A driver that is missing gives way to the next. One that refuses does not. */
    void mount(Path source, boolean isDevice) throws IOException {
        if (choosesSubvolume() && !found.type().equals("btrfs")) {
            throw new UnsupportedException("--subvol goes only with Btrfs, and the volume holds " + found.words());
        }
        List<String> missing = new ArrayList<>();
        for (FileSystemDriver driver : drivers()) {
            Optional<String> obstacle = driver.missing(isDevice);
            try {
                if (obstacle.isEmpty()) {
                    prepareAndMount(driver, source);
                    return;
                }
                missing.add(obstacle.get());
            } catch (NoDriverException e) {
                missing.add("the kernel has no driver for " + driver.name());
            } catch (ContainerException explained) {
                throw explained;
            } catch (IOException e) {
                throw new UnsupportedException(
                        "cannot mount " + found.words() + " with " + driver + ": " + Failure.reason(e),
                        hintAfterRefusal(Failure.reason(e)));
            }
        }
        throw new UnsupportedException(
                "there is no driver for " + found.words() + ": " + String.join(", and ", missing));
    }

    /** Adds what {@code status} and {@code unmount} need to know. */
    DaemonStatus describe(DaemonStatus status) {
        MountEntry mounted = entry;
        ProgramMount driver = process;
        DaemonStatus more = mounted == null ? status : status.withFileSystem(mounted, found.type());
        if (mounted == null || driver == null) {
            return builtIn().map(own -> own.describe(more)).orElse(more);
        }
        return driver.wasKilled() && !mounted.readOnly()
                ? more.withKilledDriver()
                : driver.pid().map(more::withDriver).orElse(more);
    }

    Optional<BuiltInMount> builtIn() {
        return Optional.ofNullable(builtIn);
    }

    /** What fusermount refuses has nothing to do with the file system. */
    private @Nullable String hintAfterRefusal(String reason) throws IOException {
        if (reason.contains("mount failed")) {
            return Platform.current().mounting().hintForRefusedFuse(folder).orElse(null);
        }
        return choosesSubvolume()
                ? "--subvol / shows every subvolume as a folder"
                : "'cryptview mount' without --fs shows volume.img, for the file system's own tool to check; copy it first";
    }

    /** Only our own driver can replay a journal without a write. */
    private List<FileSystemDriver> drivers() throws UnsupportedException {
        List<FileSystemDriver> all = choices.driversFor(found);
        List<FileSystemDriver> replaying = all.stream()
                .filter(driver -> readOnly && found.unclean() && driver.needs() == FileSystemDriver.Needs.DAEMON)
                .filter(driver -> driver.missing(false).isEmpty())
                .toList();
        return replaying.isEmpty() ? all : replaying;
    }

    private void prepareAndMount(FileSystemDriver driver, Path source) throws IOException {
        boolean writing = !readOnly && driver.writes();
        Optional<String> obstacle = writing && found.type().equals("ext4")
                ? new ExtCheck(volume.plaintext(), source, warnings).prepareFor(driver)
                : Optional.empty();
        obstacle.ifPresent(reason -> warnings.accept(BuiltInMount.READ_ONLY + reason));
        mountWith(driver, source, writing && obstacle.isEmpty());
        // Of the others, the reason has been given.
        if (!readOnly
                && obstacle.isEmpty()
                && builtIn == null
                && MountTable.topEntry(folder).filter(MountEntry::readOnly).isPresent()) {
            warnings.accept(BuiltInMount.READ_ONLY
                    + driver
                    + (writing ? " has chosen that" : " does not write to " + found.words()));
        }
    }

    private void mountWith(FileSystemDriver driver, Path source, boolean writing) throws IOException {
        List<String> options = Stream.concat(
                        flags.stream()
                                .filter(flag -> driver.needs() == FileSystemDriver.Needs.KERNEL
                                        || KNOWN_TO_FUSE.matcher(flag).matches()),
                        driver.options(source.toString(), found, !writing, caller, choices).stream())
                .toList();

        List<String> said = new ArrayList<>();
        if (driver.needs() == FileSystemDriver.Needs.KERNEL) {
            said.addAll(
                    Platform.current().mounting().mount(source.toString(), driver.name(), !writing, options, folder));
            checkAnswers();
        } else if (driver.needs() == FileSystemDriver.Needs.DAEMON) {
            serveBuiltIn(writing, options);
            addFlagsThatFuseLacks();
        } else {
            said.addAll(startProgram(
                    driver,
                    source,
                    Stream.concat(Stream.of(writing ? "nosuid,nodev" : "nosuid,nodev,ro"), options.stream())
                            .toList()));
            addFlagsThatFuseLacks();
        }
        said.forEach(warnings);
        tellWhatIsUnexpected(driver, writing);
    }

    private void serveBuiltIn(boolean writing, List<String> options) throws IOException {
        boolean synchronous = flags.contains("sync") || flags.contains("dirsync");
        BuiltInMount own = new BuiltInMount(volume.plaintext(), writing, synchronous, warnings, log);
        builtIn = own;
        own.mount(volume, folder, options, choices);
        checkAnswers();
        Platform.current().mounting().widenReadahead(requireNonNull(entry));
        own.failure().ifPresent(reason -> warnings.accept(BuiltInMount.READ_ONLY + reason));
    }

    private List<String> startProgram(FileSystemDriver driver, Path source, List<String> options) throws IOException {
        ProgramMount started = ProgramMount.start(driver, source, options, folder);
        process = started;
        try {
            checkAnswers();
            return started.warnings();
        } catch (IOException e) {
            throw new IOException(Failure.reason(e) + " (" + started.complaint() + ")", e);
        } finally {
            started.dropFurtherOutput();
        }
    }

    /** Linux itself can give a FUSE mount the others, but only for root. */
    private void addFlagsThatFuseLacks() throws IOException {
        List<String> lacking =
                flags.stream().filter(KNOWN_TO_FUSE.asMatchPredicate().negate()).toList();
        MountEntry mounted = requireNonNull(entry);
        if (!lacking.isEmpty() && Posix.isRoot()) {
            Platform.current()
                    .mounting()
                    .remount(
                            mounted,
                            Stream.concat(Stream.of(mounted.readOnly() ? "ro" : "rw"), flags.stream())
                                    .toList());
        } else if (!lacking.isEmpty()) {
            warnings.accept(
                    "mounted without " + String.join(",", lacking) + ", which only root can give a FUSE driver");
        }
    }

    /** openSUSE, for one, makes a snapshot of the system the default, and keeps the home folders beside it. */
    private void tellOfOtherSubvolumes() throws IOException {
        String shown = Programs.run(List.of("findmnt", "-no", "FSROOT", "--mountpoint", folder.toString()))
                .lines()
                .reduce("/", (covered, top) -> top);
        if (!shown.equals("/")) {
            warnings.accept("this is only the default Btrfs subvolume, " + shown
                    + ", and there are subvolumes outside it:" + " --subvol / shows them all, and --subvol PATH one");
        }
    }

    private boolean choosesSubvolume() {
        return flags.stream().anyMatch(flag -> flag.startsWith(SUBVOLUME));
    }

    private void checkAnswers() throws IOException {
        // On macOS a mount appears only after its daemon has answered the first requests.
        Polling.until(
                TIME_TO_APPEAR,
                () -> builtIn().map(BuiltInMount::hasEnded).orElse(true)
                        || MountTable.topEntry(folder).isPresent());
        entry = MountTable.topEntry(folder).orElseThrow(() -> choices.backend().noMountAt(folder));
        try {
            MountState.list(folder);
        } catch (IOException e) {
            throw new IOException("its top folder cannot be read: " + Failure.reason(e), e);
        }
    }

    private void tellWhatIsUnexpected(FileSystemDriver driver, boolean writing) throws IOException {
        if (!writing) {
            found.warningsForReader(builtIn != null).forEach(warnings);
        }
        if (found.type().equals("btrfs") && !choosesSubvolume()) {
            tellOfOtherSubvolumes();
        }
        boolean shared = driver.access(choices, caller) == FuseAccess.EVERYONE;
        if (shared && driver.needs() == FileSystemDriver.Needs.FUSE && !found.isOwnerless() && !Posix.isRoot()) {
            warnings.accept("with --allow-other, " + driver + " holds you to the owners and modes too");
        }
        if (shared && isOpenToOthers()) {
            warnings.accept("other users can enter " + folder + ", as far as the owners and modes in it allow");
        }
    }

    /** One closed folder on the way keeps other users out. */
    private boolean isOpenToOthers() throws IOException {
        for (Path step = folder; step != null; step = step.getParent()) {
            int owner = (int) Files.getAttribute(step, "unix:uid");
            if ((owner == 0 || owner == caller.user())
                    && ((int) Files.getAttribute(step, "unix:mode") & OTHERS_MAY_ENTER) == 0) {
                return false;
            }
        }
        return true;
    }
}
