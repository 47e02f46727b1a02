package org.cryptview.fs.nio;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.URI;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.ProviderMismatchException;
import java.nio.file.WatchEvent;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.vfs.Location;
import org.jspecify.annotations.Nullable;

/** A path with the syntax of Linux's. It keeps the bytes of its names, so a listed name that is no UTF-8 still leads to its file. */
final class VolumePath implements Path {
    private final VolumeFileSystem fileSystem;
    private final boolean absolute;

    /** A character for each byte. The top and the empty path have none. */
    private final List<String> names;

    private VolumePath(VolumeFileSystem fileSystem, boolean absolute, List<String> names) {
        this.fileSystem = fileSystem;
        this.absolute = absolute;
        this.names = List.copyOf(names);
    }

    static VolumePath of(VolumeFileSystem fileSystem, FilePath path) {
        return new VolumePath(
                fileSystem,
                path.isAbsolute(),
                Stream.of(path.latin1().split("/"))
                        .filter(name -> !name.isEmpty())
                        .toList());
    }

    static VolumePath cast(Path path) {
        if (requireNonNull(path) instanceof VolumePath own) {
            return own;
        }
        throw new ProviderMismatchException();
    }

    FilePath raw() {
        return new FilePath((absolute ? "/" : "") + String.join("/", names));
    }

    Location locate(boolean followingLast) throws IOException {
        return Location.of(fileSystem.files(), toAbsolutePath().raw(), followingLast);
    }

    static boolean follows(Collection<?> options) {
        return !options.contains(NOFOLLOW_LINKS);
    }

    @Override
    public VolumeFileSystem getFileSystem() {
        return fileSystem;
    }

    @Override
    public boolean isAbsolute() {
        return absolute;
    }

    @Override
    public @Nullable Path getRoot() {
        return absolute ? with(true, List.of()) : null;
    }

    @Override
    public @Nullable Path getFileName() {
        return getNameCount() == 0 ? null : getName(getNameCount() - 1);
    }

    @Override
    public @Nullable Path getParent() {
        return names.size() > (absolute ? 0 : 1) ? with(absolute, names.subList(0, names.size() - 1)) : null;
    }

    /** The empty path counts as one name. */
    @Override
    public int getNameCount() {
        return isEmpty() ? 1 : names.size();
    }

    @Override
    public Path getName(int index) {
        return subpath(index, index + 1);
    }

    @Override
    public Path subpath(int begin, int end) {
        if (begin < 0 || end > getNameCount() || begin >= end) {
            throw new IllegalArgumentException("there are no names from " + begin + " to " + end + " in " + this);
        }
        return isEmpty() ? this : with(false, names.subList(begin, end));
    }

    @Override
    public boolean startsWith(Path other) {
        return other.getFileSystem() == fileSystem && cast(other).absolute == absolute && hasNames(cast(other), 0);
    }

    @Override
    public boolean endsWith(Path other) {
        return other.getFileSystem() == fileSystem
                && (other.isAbsolute()
                        ? equals(other)
                        : hasNames(cast(other), names.size() - cast(other).names.size()));
    }

    @Override
    public VolumePath normalize() {
        List<String> kept = new ArrayList<>();
        for (String name : names) {
            boolean isUp = name.equals("..");
            if (isUp && !kept.isEmpty() && !kept.get(kept.size() - 1).equals("..")) {
                kept.remove(kept.size() - 1);
            } else if (!name.equals(".") && !(isUp && absolute)) {
                kept.add(name);
            }
        }
        return with(absolute, kept);
    }

    @Override
    public VolumePath resolve(Path other) {
        VolumePath below = cast(other);
        return below.absolute
                ? below
                : with(
                        absolute,
                        Stream.concat(names.stream(), below.names.stream()).toList());
    }

    @Override
    public Path relativize(Path other) {
        if (cast(other).absolute != absolute) {
            throw new IllegalArgumentException("only one of " + this + " and " + other + " is absolute");
        }
        if (equals(other) || isEmpty()) {
            return isEmpty() ? other : with(false, List.of());
        }
        List<String> from = normalize().names;
        List<String> to = cast(other).normalize().names;
        int shared = 0;
        while (shared < Math.min(from.size(), to.size()) && from.get(shared).equals(to.get(shared))) {
            shared++;
        }
        if (from.subList(shared, from.size()).contains("..")) {
            throw new IllegalArgumentException("no relative path leads from " + this + " to " + other);
        }
        List<String> way = new ArrayList<>(Collections.nCopies(from.size() - shared, ".."));
        way.addAll(to.subList(shared, to.size()));
        return with(false, way);
    }

    @Override
    public URI toUri() {
        return fileSystem.provider().uriOf(toAbsolutePath());
    }

    /** The working directory is the top. */
    @Override
    public VolumePath toAbsolutePath() {
        return absolute ? this : with(true, names);
    }

    @Override
    public Path toRealPath(LinkOption... options) throws IOException {
        boolean following = follows(List.of(options));
        return fileSystem.reading(this, () -> {
            try (Location found = locate(following)) {
                found.existing();
                // Without the links, ".." could lead to another file.
                return following || names.contains("..")
                        ? with(
                                true,
                                found.realPath().stream().map(FileName::latin1).toList())
                        : toAbsolutePath().normalize();
            }
        });
    }

    @Override
    public WatchKey register(WatchService watcher, WatchEvent.Kind<?>[] events, WatchEvent.Modifier... modifiers) {
        throw new ProviderMismatchException();
    }

    @Override
    public int compareTo(Path other) {
        return raw().latin1().compareTo(((VolumePath) other).raw().latin1());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof VolumePath path
                && path.fileSystem == fileSystem
                && path.absolute == absolute
                && path.names.equals(names);
    }

    @Override
    public int hashCode() {
        return Objects.hash(absolute, names);
    }

    @Override
    public String toString() {
        return raw().toString();
    }

    private boolean isEmpty() {
        return !absolute && names.isEmpty();
    }

    private boolean hasNames(VolumePath part, int from) {
        return part.isEmpty()
                ? isEmpty()
                : from >= 0
                        && from + part.names.size() <= names.size()
                        && names.subList(from, from + part.names.size()).equals(part.names);
    }

    private VolumePath with(boolean fromTheTop, List<String> otherNames) {
        return new VolumePath(fileSystem, fromTheTop, otherNames);
    }
}
