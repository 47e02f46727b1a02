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
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.cryptview.error.UnsupportedException;
import org.cryptview.mount.fuse.volume.VolumeMount;
import org.cryptview.os.MountEntry;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.Posix;
import org.cryptview.os.waiting.Polling;
import org.cryptview.source.Source;
import org.cryptview.source.Sources;

/** Finds mounts. The system's mount table is the only record of them. */
public final class MountTable {
    private static final int MOST_LINKS = 40;
    private static final Duration TIME_TO_APPEAR = Duration.ofSeconds(30);

    private MountTable() {}

    public static List<ExistingMount> all() throws IOException {
        return Platform.current().mounting().mounts().stream()
                .filter(MountEntry::isOurs)
                .map(ExistingMount::of)
                .toList();
    }

    /** Those that this user has made, each once however often it is bound elsewhere. */
    public static List<ExistingMount> own() throws IOException {
        return ownAmong(all());
    }

    private static List<ExistingMount> ownAmong(List<ExistingMount> mounts) throws IOException {
        Set<String> seen = new HashSet<>();
        List<ExistingMount> own = new ArrayList<>();
        for (ExistingMount mount : mounts) {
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

    /**
     * The mount at a folder, or else those of a container. That can have several: readers, or one for each partition. Other
     * users' count only if this user has none.
     */
    public static List<ExistingMount> meantBy(String name) throws IOException {
        Optional<ExistingMount> atFolder = showing(Path.of(name));
        if (atFolder.isPresent()) {
            return List.of(atFolder.get());
        }
        List<String> addresses = addressesOf(name);
        Set<String> seen = new HashSet<>();
        List<ExistingMount> mounts = Platform.current().mounting().mounts().stream()
                .filter(entry -> entry.isOurs() && addresses.contains(entry.source()) && seen.add(entry.id()))
                .map(ExistingMount::of)
                .toList();
        List<ExistingMount> own = ownAmong(mounts);
        return own.isEmpty() ? mounts : own;
    }

    /** What the mount table may call a container. Its file is not opened, since that may be gone. */
    private static List<String> addressesOf(String name) throws IOException {
        if (name.contains("://")) {
            Source source = Sources.named(name, false);
            if (source.file().isEmpty()) {
                return List.of(source.address());
            }
        }
        Path path = Path.of(name).toAbsolutePath();
        Path parent = path.getParent();
        // The segments of an image are found beside a link to the first, so that keeps its name.
        Path unfollowed = parent == null ? path : resolve(parent).resolve(path.getFileName());
        return List.of(resolve(path).toString(), unfollowed.toString());
    }

    /** Those whose daemons serve only another mount namespace. */
    public static List<Platform.OtherNamespaceMount> elsewhere() throws IOException {
        return Platform.current().mounting().foreignCopies();
    }

    /** Those of them that were at a folder, or are of a container. */
    public static List<Platform.OtherNamespaceMount> elsewhere(String name) throws IOException {
        List<String> addresses = addressesOf(name);
        return elsewhere().stream()
                .filter(copy -> addresses.contains(copy.entry().folder().toString())
                        || addresses.contains(copy.entry().source()))
                .toList();
    }

    /** The mount that the user means by its own folder, or by that of the file system inside it. */
    static ExistingMount named(Path folder) throws IOException {
        Optional<ExistingMount> found = showing(folder);
        if (found.isEmpty()) {
            throw noneFor(folder.toString());
        }
        return found.get();
    }

    /** The refusal for a name that is neither a mount's folder nor its container. */
    public static UnsupportedException noneFor(String name) throws IOException {
        Path real = resolve(Path.of(name));
        String hint = "'cryptview status' lists the mounts";
        for (MountEntry entry : Platform.current().mounting().mounts()) {
            if (entry.isOurs()) {
                LayersAboveMount chain =
                        LayersAboveMount.over(entry.folder().resolve(VolumeMount.FILE_NAME), Optional.empty());
                Optional<Path> around = Stream.concat(
                                chain.usersFolder(entry).stream(),
                                chain.fileSystems().stream().map(MountEntry::folder))
                        .filter(real::startsWith)
                        .findFirst();
                hint = around.map(folder -> "name the mount's folder, " + folder)
                        .orElse(hint);
            }
        }
        return new UnsupportedException("nothing of cryptview's is mounted at " + name + ", or from it", hint);
    }

    public static Optional<MountEntry> topEntry(Path realFolder) throws IOException {
        return Platform.current().mounting().mounts().stream()
                .filter(entry -> entry.folder().equals(realFolder))
                .reduce((covered, top) -> top);
    }

    /** Where a mount is now, unless it has been detached or covered. */
    public static Optional<MountEntry> reachable(MountEntry mount) throws IOException {
        for (MountEntry entry : Platform.current().mounting().mounts()) {
            if (entry.shows(mount.id(), mount.source())
                    && topEntry(entry.folder()).equals(Optional.of(entry))) {
                return Optional.of(entry);
            }
        }
        return Optional.empty();
    }

    /** On macOS a mount appears only after its daemon has answered the first requests. If the system refuses it, the serving ends. */
    public static Optional<MountEntry> awaitEntry(
            Path realFolder, Predicate<MountEntry> isAwaited, BooleanSupplier hasFailed) throws IOException {
        Polling.until(
                TIME_TO_APPEAR,
                () -> hasFailed.getAsBoolean()
                        || topEntry(realFolder).filter(isAwaited).isPresent());
        return topEntry(realFolder).filter(isAwaited);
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
