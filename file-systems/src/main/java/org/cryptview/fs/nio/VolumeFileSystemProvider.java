package org.cryptview.fs.nio;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.URI;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.AccessMode;
import java.nio.file.CopyOption;
import java.nio.file.DirectoryStream;
import java.nio.file.FileStore;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NotLinkException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.spi.FileSystemProvider;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.io.function.IOConsumer;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.vfs.Location;
import org.jspecify.annotations.Nullable;

/**
 * Hands the calls of {@link Files} to the classes that do them. Permissions are not checked: whoever has the secret has all.
 * It is installed only so that a path's URI leads back to it. It opens nothing, since that takes a secret.
 */
public final class VolumeFileSystemProvider extends FileSystemProvider {
    static final VolumeFileSystemProvider INSTANCE = new VolumeFileSystemProvider();

    /** By their IDs, which are the hosts in their URIs. */
    static final Map<String, VolumeFileSystem> OPEN = new ConcurrentHashMap<>();

    private static final int ANY_MAY_RUN = 0b001_001_001;

    /** For the service loader. */
    public VolumeFileSystemProvider() {}

    @Override
    public String getScheme() {
        return "cryptview";
    }

    URI uriOf(VolumePath absolute) {
        String escaped = URLEncoder.encode(absolute.raw().latin1(), ISO_8859_1)
                .replace("+", "%20")
                .replace("%2F", "/");
        return URI.create(getScheme() + "://" + absolute.getFileSystem().id + escaped);
    }

    @Override
    public FileSystem newFileSystem(URI uri, Map<String, ?> environment) {
        throw new UnsupportedOperationException("ContainerFileSystems.open opens a container");
    }

    @Override
    public VolumeFileSystem getFileSystem(URI uri) {
        if (!getScheme().equalsIgnoreCase(uri.getScheme())) {
            throw new IllegalArgumentException("the scheme of " + uri + " is not " + getScheme());
        }
        VolumeFileSystem found = OPEN.get(String.valueOf(uri.getRawAuthority()));
        if (found == null) {
            throw new FileSystemNotFoundException(uri.toString());
        }
        return found;
    }

    @Override
    public Path getPath(URI uri) {
        VolumeFileSystem fileSystem = getFileSystem(uri);
        String escaped = URI.create(uri.toASCIIString()).getRawPath();
        return VolumePath.of(fileSystem, new FilePath(URLDecoder.decode(escaped.replace("+", "%2B"), ISO_8859_1)));
    }

    @Override
    public SeekableByteChannel newByteChannel(
            Path path, Set<? extends OpenOption> options, FileAttribute<?>... attributes) throws IOException {
        return newFileChannel(path, options, attributes);
    }

    @Override
    public FileChannel newFileChannel(Path path, Set<? extends OpenOption> options, FileAttribute<?>... attributes)
            throws IOException {
        return FileOpening.open(VolumePath.cast(path), options, attributes);
    }

    @Override
    public DirectoryStream<Path> newDirectoryStream(Path directory, DirectoryStream.Filter<? super Path> filter)
            throws IOException {
        VolumePath own = VolumePath.cast(directory);
        return own.getFileSystem().reading(own, () -> new VolumeDirectoryStream(own, filter));
    }

    @Override
    public void createDirectory(Path directory, FileAttribute<?>... attributes) throws IOException {
        create(VolumePath.cast(directory), FileType.DIRECTORY, Optional.empty(), attributes);
    }

    @Override
    public void createSymbolicLink(Path link, Path target, FileAttribute<?>... attributes) throws IOException {
        create(
                VolumePath.cast(link),
                FileType.SYMLINK,
                Optional.of(VolumePath.cast(target).raw()),
                attributes);
    }

    @Override
    public void createLink(Path link, Path existing) throws IOException {
        VolumePath original = VolumePath.cast(existing);
        statusOf(original, false);
        change(link, place -> {
            if (original.getFileSystem() != link.getFileSystem()) {
                throw new RefusedException(Refusal.EXDEV);
            }
            try (Location found = original.locate(false)) {
                FileId file = found.existing().id();
                if (place.file().isPresent()) {
                    throw new RefusedException(Refusal.EEXIST);
                }
                place.files()
                        .forget(
                                place.files()
                                        .link(file, place.directory(), place.name())
                                        .id(),
                                1);
            }
        });
    }

    @Override
    public Path readSymbolicLink(Path link) throws IOException {
        VolumePath own = VolumePath.cast(link);
        return own.getFileSystem().reading(own, () -> {
            try (Location found = own.locate(false)) {
                if (found.existing().type() != FileType.SYMLINK) {
                    throw new NotLinkException(link.toString());
                }
                return VolumePath.of(
                        own.getFileSystem(),
                        found.files().readLink(found.existing().id()));
            }
        });
    }

    @Override
    public void delete(Path path) throws IOException {
        change(path, CopyAndMove::delete);
    }

    @Override
    public void copy(Path source, Path target, CopyOption... options) throws IOException {
        new CopyAndMove(VolumePath.cast(source), VolumePath.cast(target), List.of(options)).copy();
    }

    @Override
    public void move(Path source, Path target, CopyOption... options) throws IOException {
        new CopyAndMove(VolumePath.cast(source), VolumePath.cast(target), List.of(options)).move();
    }

    @Override
    public boolean isSameFile(Path one, Path other) throws IOException {
        return one.equals(other)
                || (one.getFileSystem() == other.getFileSystem()
                        && statusOf(one).id().equals(statusOf(other).id()));
    }

    @Override
    public boolean isHidden(Path path) {
        return String.valueOf(path.getFileName()).startsWith(".");
    }

    @Override
    public FileStore getFileStore(Path path) throws IOException {
        statusOf(path);
        return new VolumeFileStore(VolumePath.cast(path).getFileSystem());
    }

    @Override
    public void checkAccess(Path path, AccessMode... modes) throws IOException {
        FileStatus status = statusOf(path);
        boolean mayRun = status.type() == FileType.DIRECTORY || (status.mode() & ANY_MAY_RUN) != 0;
        List<AccessMode> wanted = List.of(modes);
        if ((wanted.contains(AccessMode.WRITE) && path.getFileSystem().isReadOnly())
                || (wanted.contains(AccessMode.EXECUTE) && !mayRun)) {
            throw new AccessDeniedException(path.toString());
        }
    }

    @Override
    public <V extends FileAttributeView> @Nullable V getFileAttributeView(
            Path path, Class<V> view, LinkOption... options) {
        VolumePath own = VolumePath.cast(path);
        return VolumeAttributeView.supports(own.getFileSystem(), view)
                ? view.cast(VolumeAttributeView.named(own, VolumeAttributeView.nameOf(view) + ":", options))
                : null;
    }

    @Override
    public <A extends BasicFileAttributes> A readAttributes(Path path, Class<A> type, LinkOption... options)
            throws IOException {
        String view = type == BasicFileAttributes.class
                ? "basic"
                : type == PosixFileAttributes.class ? "posix" : type.getName();
        return type.cast(VolumeAttributeView.named(VolumePath.cast(path), view + ":", options)
                .readAttributes());
    }

    @Override
    public Map<String, Object> readAttributes(Path path, String attributes, LinkOption... options) throws IOException {
        return VolumeAttributeView.named(VolumePath.cast(path), attributes, options)
                .read(attributes);
    }

    @Override
    public void setAttribute(Path path, String attribute, Object value, LinkOption... options) throws IOException {
        VolumeAttributeView.named(VolumePath.cast(path), attribute, options).set(attribute, value);
    }

    private static FileStatus statusOf(Path path) throws IOException {
        return statusOf(path, true);
    }

    private static FileStatus statusOf(Path path, boolean followingLast) throws IOException {
        return new VolumeAttributeView(VolumePath.cast(path), followingLast, "basic")
                .readAttributes()
                .status();
    }

    private static void create(
            VolumePath path, FileType type, Optional<FilePath> linkTarget, FileAttribute<?>... attributes)
            throws IOException {
        int mode = FileOpening.modeOf(path.getFileSystem(), type, attributes);
        change(path, place -> place.files().forget(FileOpening.create(place, mode, 0, linkTarget), 1));
    }

    /** A link at the path is not followed. */
    private static void change(Path path, IOConsumer<Location> change) throws IOException {
        VolumePath own = VolumePath.cast(path);
        own.getFileSystem().writing(own, () -> {
            try (Location place = own.locate(false)) {
                change.accept(place);
            }
        });
    }
}
