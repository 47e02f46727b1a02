package org.cryptview.task.incoming;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.cryptview.error.BusyException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.vfs.Location;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.fstools.KnownFileSystems;
import org.cryptview.os.process.Resources;
import org.cryptview.task.files.InnerFiles;
import org.cryptview.task.files.Omissions;
import org.cryptview.user.DelayedMeter;
import org.cryptview.user.Failure;
import org.cryptview.user.ProgressMeter;
import org.cryptview.user.StandardStreams;
import org.cryptview.user.User;

/** Copies what the user has named to where cp(1) would put it. */
public final class Put {
    private static final int MOST_PERMISSIONS = 0b110_100_100;

    private final InnerFiles target;
    private final Vfs files;
    private final InwardCopier.Policy policy;
    private final List<Path> ownFiles;
    private final User user;
    private final Omissions omissions;

    /** The container's {@code ownFiles} are left out where a folder has them. */
    public Put(InnerFiles target, boolean replacing, List<Path> ownFiles, User user) {
        this.target = target;
        this.files = target.files();
        this.policy = replacing ? InwardCopier.Policy.REPLACE : InwardCopier.Policy.KEEP;
        this.ownFiles = ownFiles;
        this.user = user;
        this.omissions = new Omissions("copy", user);
    }

    public static boolean isStandardInput(String source) {
        return source.matches("-|/dev/stdin|/(dev|proc/self)/fd/0");
    }

    /** A shell's "<(command)" is a link to a pipe, and nobody means the link. */
    private static boolean isStream(String source) {
        return isStandardInput(source) || source.matches("/(dev|proc/self)/fd/[0-9]+");
    }

    public void copy(List<String> sources, String destination) throws IOException {
        try (Location place = locate(sources, destination);
                ProgressMeter progress = new DelayedMeter(user, "Copying", OptionalLong.empty())) {
            InwardCopier copier = new InwardCopier(target, policy, progress::add, this::omit);
            omissions.failAfter(() -> {
                for (String source : sources) {
                    omissions.attempt(() -> source, () -> copy(source, place, copier));
                }
            });
        }
    }

    private Location locate(List<String> sources, String destination) throws IOException {
        Location place;
        try {
            place = locateThroughLink(FilePath.of(destination).withoutEndingSlashes());
        } catch (RefusedException refusal) {
            throw new UnsupportedException(
                    "cannot copy to " + destination + ": " + refusal.getMessage(),
                    refusal.reason() == Refusal.ENOENT
                            ? "the folder that it is in must exist; put makes a folder by copying one"
                            : null);
        }
        boolean isFolderCopied = !isStandardInput(sources.get(0)) && Files.isDirectory(Path.of(sources.get(0)));
        if (!place.is(FileType.DIRECTORY) && (sources.size() > 1 || (destination.endsWith("/") && !isFolderCopied))) {
            throw place.file().isPresent()
                    ? new UnsupportedException(destination + " in the container is no folder")
                    : new UnsupportedException(
                            "the container has no folder " + destination, "put makes a folder by copying one");
        }
        return place;
    }

    /** A link that leads nowhere, as /etc/resolv.conf often does, is itself the file to replace. */
    private Location locateThroughLink(FilePath path) throws IOException {
        boolean leadsToFile;
        try (Location followed = Location.of(files, path, true)) {
            leadsToFile = followed.file().isPresent();
        } catch (RefusedException leadsNowhere) {
            leadsToFile = false;
        }
        return Location.of(files, path, leadsToFile);
    }

    private void copy(String source, Location place, InwardCopier copier) throws IOException {
        if (isStream(source)) {
            if (place.is(FileType.DIRECTORY)) {
                throw new UnsupportedException(
                        (isStandardInput(source) ? "standard input" : "a pipe") + " has no name",
                        "give the path of the file, not that of its folder");
            }
            try (Resources resources = new Resources()) {
                FileChannel stream = isStandardInput(source)
                        ? StandardStreams.input().getChannel()
                        : resources.add(FileChannel.open(Path.of(source)));
                IncomingFile input = streamTo(place, stream);
                copier.copy(action -> action.accept(input), place.directory(), Optional.of(place.name()));
            }
            return;
        }
        // Java drops a slash at the end, which asks for the folder that a link leads to.
        Path path = Path.of(source.endsWith("/") ? source + "." : source);
        if (source.isEmpty() || isOwn(path)) {
            throw new UnsupportedException(source.isEmpty() ? "no such file or folder" : "it is the container itself");
        }
        InputTree tree = new InputTree(
                path,
                this::isWanted,
                (file, cause) -> omissions.add(file, new UnsupportedException(Failure.reason(cause))));
        if (place.is(FileType.DIRECTORY)) {
            copier.copy(
                    tree,
                    place.existing().id(),
                    Optional.of(InputTree.nameOf(Path.of(source))).filter(FileName::isOrdinary));
        } else {
            copier.copy(tree, place.directory(), Optional.of(place.name()));
        }
    }

    /** As after a shell's redirection, a file that it replaces hands on its owners, mode and attributes. A new one takes after its folder. */
    private IncomingFile streamTo(Location place, ReadableByteChannel stream) throws IOException {
        boolean replaces = place.is(FileType.REGULAR);
        FileStatus model = replaces ? place.existing() : files.status(place.directory());
        int permissions = model.permissions() & (replaces ? FileStatus.PERMISSION_BITS : MOST_PERMISSIONS);
        Map<String, byte[]> attributes = new TreeMap<>();
        for (String name : replaces ? files.attributeNames(model.id()) : List.<String>of()) {
            files.attribute(model.id(), name).ifPresent(value -> attributes.put(name, value));
        }
        Instant now = Instant.now();
        return new IncomingFile(
                List.of(),
                "the stream to " + FilePath.of(place.realPath()),
                NewFile.of(FileType.REGULAR.modeBits() | permissions, model.user(), model.group()),
                now,
                now,
                attributes,
                Optional.empty(),
                Optional.of(new InputStreamData(stream, target)));
    }

    private boolean isWanted(Path file) {
        boolean isOwn = isOwn(file);
        if (isOwn) {
            user.warn("left out " + file + ": it is the container itself");
        }
        return !isOwn;
    }

    private boolean isOwn(Path file) {
        try {
            for (Path own : Files.isRegularFile(file, NOFOLLOW_LINKS) ? ownFiles : List.<Path>of()) {
                if (Files.isSameFile(own, file)) {
                    return true;
                }
            }
            return false;
        } catch (IOException showsWhenItIsRead) {
            return false;
        }
    }

    private void omit(IncomingFile file, IOException cause) throws IOException {
        Optional<Refusal> refusal =
                cause instanceof RefusedException refused ? Optional.of(refused.reason()) : Optional.empty();
        if (refusal.equals(Optional.of(Refusal.ENOSPC))) {
            throw new Failure(
                    "cannot copy " + file.origin() + ": the file system in the container is full",
                    (KnownFileSystems.toolsFor(target.type()).resizer().isPresent()
                                    ? "'cryptview rm' and 'cryptview resize' make room"
                                    : "remove files, or make a larger container")
                            + "; a file that is replaced needs room for the old and the new");
        }
        if (!Omissions.concernsOneFile(cause) && !(cause instanceof BusyException)) {
            throw cause;
        }
        boolean isBadName = refusal.equals(Optional.of(Refusal.EINVAL)) && files.ignoresCase();
        omissions.add(
                file.origin(),
                isBadName ? new UnsupportedException("Windows could not open a file of that name") : cause);
    }
}
