package org.cryptview.fstools;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.FuseBackend;
import org.cryptview.os.posix.CallingUser;

/**
 * How the user wants a file system mounted.
 *
 * @param driver the one to use, by its name for --driver
 * @param flags those of mount(8)
 * @param endsWhenIdle whether the daemon must be able to tell that it is used
 * @param sharing whom the user has asked to let in
 */
public record FileSystemChoices(
        Optional<String> driver, List<String> flags, boolean endsWhenIdle, FuseAccess sharing, FuseBackend backend) {
    public static final String SUBVOLUME = "subvol=";

    /** Refuses a driver that no file system has. */
    public static FileSystemChoices of(
            Optional<String> driver, List<String> flags, boolean endsWhenIdle, FuseAccess sharing, FuseBackend backend)
            throws UnsupportedException {
        if (driver.isPresent() && !driverNames().contains(driver.get())) {
            throw new UnsupportedException(
                    "there is no driver '" + driver.get() + "'", "--driver takes " + String.join(", ", driverNames()));
        }
        return new FileSystemChoices(driver, flags, endsWhenIdle, sharing, backend);
    }

    /** Whom a FUSE mount of the files lets in. Root's is open to all, as one of the kernel's is, unless it is for root alone. */
    public FuseAccess access() throws IOException {
        CallingUser caller = CallingUser.current();
        if (sharing == FuseAccess.ROOT && caller.user() == 0) {
            return FuseAccess.OWNER;
        }
        return sharing == FuseAccess.OWNER && caller.hasPowerOverAllFiles() ? FuseAccess.EVERYONE : sharing;
    }

    public boolean mayNeedDevice() {
        return driver.isEmpty() || allDrivers().anyMatch(one -> one.choice().equals(driver.get()) && one.needsDevice());
    }

    public boolean choosesSubvolume() {
        return subvolume().isPresent();
    }

    public Optional<String> subvolume() {
        return flags.stream()
                .filter(flag -> flag.startsWith(SUBVOLUME))
                .reduce((earlier, last) -> last)
                .map(flag -> flag.substring(SUBVOLUME.length()));
    }

    /** That of the files in a file system that keeps no owners. */
    public int umask() {
        return sharing == FuseAccess.EVERYONE ? 0b000_010_010 : 0b000_111_111;
    }

    /** Those to try, in order. */
    public List<FileSystemDriver> driversFor(FoundFileSystem found, boolean readOnly) throws UnsupportedException {
        List<FileSystemDriver> all = found.tools().drivers();
        List<FileSystemDriver> chosen = all.stream()
                .filter(one -> driver.map(one.choice()::equals).orElse(true))
                .toList();
        if (chosen.isEmpty()) {
            throw new UnsupportedException(
                    "the driver " + driver.orElseThrow() + " does not mount " + found.words(),
                    "for that, --driver takes "
                            + all.stream().map(FileSystemDriver::choice).collect(joining(", ")));
        }
        List<FileSystemDriver> best = chosen.stream()
                .filter(one -> readOnly
                        && one instanceof BuiltInDriver
                        && found.tools().isBestReadBuiltIn(found.state())
                        && one.missingPart().isEmpty())
                .toList();
        return best.isEmpty() ? chosen : best;
    }

    private static List<String> driverNames() {
        return allDrivers().map(FileSystemDriver::choice).distinct().toList();
    }

    private static Stream<FileSystemDriver> allDrivers() {
        return KnownFileSystems.all().stream().flatMap(tools -> tools.drivers().stream());
    }
}
