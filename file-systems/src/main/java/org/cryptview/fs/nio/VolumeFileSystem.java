package org.cryptview.fs.nio;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.ClosedFileSystemException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileStore;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystems;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.nio.file.ReadOnlyFileSystemException;
import java.nio.file.WatchService;
import java.nio.file.attribute.UserPrincipalLookupService;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.stream.Stream;
import org.apache.commons.io.function.IORunnable;
import org.apache.commons.io.function.IOSupplier;
import org.cryptview.fs.FileSystemType;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.vfs.Vfs;

/** An open file system, for any number of threads. Closing it waits for the calls that are under way, and refuses all later ones. */
public final class VolumeFileSystem extends FileSystem {
    /** What new files lose of their mode, and with which those of a file system that keeps no modes are shown. */
    public static final int UMASK = 0b000_010_010;

    /** Held from finding a file's end until the write there is done. */
    final Object appending = new Object();

    final FileSystemType type;
    final String id = UUID.randomUUID().toString();
    private final Vfs files;
    private final Closeable beneath;
    private final ReentrantReadWriteLock use = new ReentrantReadWriteLock();
    private volatile boolean open = true;

    private VolumeFileSystem(Vfs files, FileSystemType type, Closeable beneath) {
        this.files = files;
        this.type = type;
        this.beneath = beneath;
    }

    /** Closing it closes the files, and then what is {@code beneath} them. */
    public static FileSystem of(Vfs files, FileSystemType type, Closeable beneath) {
        VolumeFileSystem opened = new VolumeFileSystem(files, type, beneath);
        VolumeFileSystemProvider.OPEN.put(opened.id, opened);
        return opened;
    }

    /** To be used only within {@link #reading} or {@link #writing}. */
    Vfs files() {
        return files;
    }

    /** Runs an operation on a path, and gives its refusals the exceptions that the JDK's own file system has for them. */
    <T> T reading(VolumePath path, IOSupplier<T> operation) throws IOException {
        use.readLock().lock();
        try {
            if (!open) {
                throw new ClosedFileSystemException();
            }
            return operation.get();
        } catch (RefusedException refusal) {
            throw translate(refusal, path.toString());
        } finally {
            use.readLock().unlock();
        }
    }

    void writing(VolumePath path, IORunnable operation) throws IOException {
        reading(path, () -> {
            checkWritable();
            operation.run();
            return true;
        });
    }

    void checkWritable() {
        if (isReadOnly()) {
            throw new ReadOnlyFileSystemException();
        }
    }

    /** For a channel or a stream that is closed. The file system's own closing has given all references back. */
    void forget(FileId file) throws IOException {
        use.readLock().lock();
        try {
            if (open) {
                files.forget(file, 1);
            }
        } finally {
            use.readLock().unlock();
        }
    }

    @Override
    public VolumeFileSystemProvider provider() {
        return VolumeFileSystemProvider.INSTANCE;
    }

    /** Returns once all changes are on the disk, and fails if one was lost. */
    @Override
    public void close() throws IOException {
        use.writeLock().lock();
        try {
            if (open) {
                open = false;
                VolumeFileSystemProvider.OPEN.remove(id);
                try (beneath) {
                    files.close();
                }
                if (files.isWritable() && files.failure().isPresent()) {
                    throw stopped();
                }
            }
        } finally {
            use.writeLock().unlock();
        }
    }

    @Override
    public boolean isOpen() {
        return open;
    }

    @Override
    public boolean isReadOnly() {
        return !files.isWritable();
    }

    @Override
    public String getSeparator() {
        return "/";
    }

    @Override
    public Iterable<Path> getRootDirectories() {
        return List.of(getPath("/"));
    }

    @Override
    public Iterable<FileStore> getFileStores() {
        return List.of(new VolumeFileStore(this));
    }

    @Override
    public Set<String> supportedFileAttributeViews() {
        return type.hasOwners() ? Set.of("basic", "owner", "posix") : Set.of("basic");
    }

    @Override
    public Path getPath(String first, String... more) {
        String text = Stream.concat(Stream.of(first), Stream.of(more))
                .filter(part -> !part.isEmpty())
                .collect(joining("/"));
        if (text.indexOf('\0') >= 0 || !UTF_8.newEncoder().canEncode(text)) {
            throw new InvalidPathException(text, "it has a zero, or half of a surrogate pair");
        }
        return VolumePath.of(this, FilePath.of(text));
    }

    /** The JDK's own matches a path's text, whichever file system that is from. */
    @Override
    public PathMatcher getPathMatcher(String syntaxAndPattern) {
        return FileSystems.getDefault().getPathMatcher(syntaxAndPattern);
    }

    @Override
    public UserPrincipalLookupService getUserPrincipalLookupService() {
        return new NumericPrincipals();
    }

    @Override
    public WatchService newWatchService() {
        throw new UnsupportedOperationException("the files in a container cannot be watched");
    }

    private IOException translate(RefusedException refusal, String path) {
        return switch (refusal.reason()) {
            case ENOENT -> new NoSuchFileException(path);
            case EEXIST -> new FileAlreadyExistsException(path);
            case EACCES -> new AccessDeniedException(path);
            case ENOTEMPTY -> new DirectoryNotEmptyException(path);
            default ->
                refusal.reason() == Refusal.EROFS && files.failure().isPresent()
                        ? stopped()
                        : new FileSystemException(path, null, refusal.getMessage());
        };
    }

    private IOException stopped() {
        Throwable cause = files.failure().orElseThrow();
        return new IOException("writing has stopped, and the latest changes may be lost: " + cause.getMessage(), cause);
    }
}
