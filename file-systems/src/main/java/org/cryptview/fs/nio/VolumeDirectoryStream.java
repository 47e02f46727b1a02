package org.cryptview.fs.nio;

import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.Optional;
import java.util.stream.Stream;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.vfs.DirectoryReader;
import org.cryptview.fs.vfs.Location;

/** The names in a directory, read as they are asked for. */
final class VolumeDirectoryStream implements DirectoryStream<Path> {
    private final VolumePath path;
    private final Filter<? super Path> filter;
    private final FileId directory;
    private final DirectoryReader reader;

    /* Guarded by this. */
    private boolean closed;
    private boolean hasIterator;

    /** To be called within {@link VolumeFileSystem#reading}. */
    VolumeDirectoryStream(VolumePath path, Filter<? super Path> filter) throws IOException {
        this.path = path;
        this.filter = filter;
        try (Location found = path.locate(true)) {
            this.directory = found.existing().id();
            this.reader = new DirectoryReader(found.files(), directory);
            found.files().retain(directory);
        } catch (RefusedException refusal) {
            throw refusal.reason() == Refusal.ENOTDIR ? new NotDirectoryException(path.toString()) : refusal;
        }
    }

    @Override
    public synchronized Iterator<Path> iterator() {
        if (closed || hasIterator) {
            throw new IllegalStateException(closed ? "the stream is closed" : "the stream has one iterator only");
        }
        hasIterator = true;
        return Stream.generate(this::next)
                .takeWhile(Optional::isPresent)
                .map(Optional::orElseThrow)
                .iterator();
    }

    @Override
    public synchronized void close() throws IOException {
        if (!closed) {
            closed = true;
            path.getFileSystem().forget(directory);
        }
    }

    private synchronized Optional<Path> next() {
        try {
            while (!closed) {
                Optional<DirectoryEntry> entry = path.getFileSystem().reading(path, reader::next);
                if (entry.isEmpty()) {
                    break;
                }
                if (!entry.get().name().isOrdinary()) {
                    throw new CorruptionException("a folder has a name with a slash or a zero in it");
                }
                Path child = VolumePath.of(
                        path.getFileSystem(), path.raw().resolve(entry.get().name()));
                if (filter.accept(child)) {
                    return Optional.of(child);
                }
            }
            return Optional.empty();
        } catch (IOException e) {
            throw new DirectoryIteratorException(e);
        }
    }
}
