package org.cryptview.mount.existing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.MountEntry;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.Polling;
import org.cryptview.os.posix.Posix;

/** Finds mounts. The system's mount table is the only record of them. */
public final class MountTable {
    private static final int MOST_LINKS = 40;

    private MountTable() {}

    public static List<ExistingMount> all() throws IOException {
        return Platform.current().mounting().mounts().stream()
                .filter(MountEntry::isOurs)
                .map(ExistingMount::of)
                .toList();
    }

    /** Those that this user has made, each once however often it is bound elsewhere. */
    public static List<ExistingMount> own() throws IOException {
        Set<String> seen = new HashSet<>();
        List<ExistingMount> own = new ArrayList<>();
        for (ExistingMount mount : all()) {
            if (mount.daemon() != MountState.FOREIGN && seen.add(mount.entry().id()) && isOwn(mount)) {
                own.add(mount);
            }
        }
        return own;
    }

    /** Only one that answers can be another user's, who has let us in. */
    private static boolean isOwn(ExistingMount mount) throws IOException {
        return mount.daemon() != MountState.ACTIVE
                || (int) Files.getAttribute(mount.entry().folder(), "unix:uid")
                        == Posix.libc().geteuid();
    }

    /** The mount that is at a folder, or whose files are. */
    public static Optional<ExistingMount> showing(Path folder) throws IOException {
        Optional<MountEntry> top = topEntry(resolve(folder));
        if (top.isPresent() && top.get().isOurs()) {
            return Optional.of(ExistingMount.of(top.get()));
        }
        for (ExistingMount mount : top.isPresent() ? all() : List.<ExistingMount>of()) {
            if (mount.chain().fileSystems().contains(top.get())) {
                return Optional.of(mount);
            }
        }
        return Optional.empty();
    }

    /** Those whose daemons serve only another mount namespace: all, or the one that was at a folder. */
    public static List<Platform.OtherNamespaceMount> elsewhere(Optional<Path> folder) throws IOException {
        Optional<Path> real = folder.isPresent() ? Optional.of(resolve(folder.get())) : folder;
        return Platform.current().mounting().foreignCopies().stream()
                .filter(copy -> real.isEmpty() || real.get().equals(copy.entry().folder()))
                .toList();
    }

    /** The mount that the user means by its own folder, or by that of the file system inside it. */
    public static ExistingMount named(Path folder) throws IOException {
        Optional<ExistingMount> found = showing(folder);
        if (found.isEmpty()) {
            throw noneAt(folder);
        }
        return found.get();
    }

    public static UnsupportedException noneAt(Path folder) throws IOException {
        Path real = resolve(folder);
        String hint = Platform.current().mounting().mounts().stream()
                .filter(MountEntry::isOurs)
                .filter(entry ->
                        real.startsWith(entry.folder()) || real.toString().equals(entry.source()))
                .map(entry -> "name the mount's folder, " + entry.folder())
                .findFirst()
                .orElse("'cryptview status' lists the mounts");
        return new UnsupportedException("nothing of cryptview's is mounted at " + folder, hint);
    }

    public static Optional<MountEntry> topEntry(Path realFolder) throws IOException {
        return Platform.current().mounting().mounts().stream()
                .filter(entry -> entry.folder().equals(realFolder))
                .reduce((covered, top) -> top);
    }

    /** Where a mount is now, unless it has been detached or covered. */
    public static Optional<MountEntry> reachable(String id) throws IOException {
        for (MountEntry entry : Platform.current().mounting().mounts()) {
            if (entry.id().equals(id) && topEntry(entry.folder()).equals(Optional.of(entry))) {
                return Optional.of(entry);
            }
        }
        return Optional.empty();
    }

    /** On macOS a mount appears only after its daemon has answered the first requests. */
    public static MountEntry awaitEntry(Path realFolder) throws IOException {
        Polling.until(
                Duration.ofSeconds(30),
                () -> topEntry(realFolder).filter(MountEntry::isOurs).isPresent());
        return topEntry(realFolder).orElseThrow(() -> new IOException("no mount appeared at " + realFolder));
    }

    /** The name that the mount table has for a folder, even one that is missing, stale or closed to this user. */
    static Path resolve(Path folder) throws IOException {
        Path path = folder.toAbsolutePath();
        try {
            for (int links = 0; links < MOST_LINKS; links++) {
                path = path.resolveSibling(Files.readSymbolicLink(path));
            }
        } catch (IOException noLink) {
            // Asking first would be a request to the daemon, which may hang.
        }
        Path parent = path.getParent();
        return parent == null
                ? path
                : resolve(parent).resolve(path.getFileName()).normalize();
    }
}
