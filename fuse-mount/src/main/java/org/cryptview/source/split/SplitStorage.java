package org.cryptview.source.split;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.cryptview.storage.FileStorage;
import org.cryptview.storage.Storage;
import org.cryptview.user.Failure;

/** Files of one size, and a last that may be smaller, read as one by one thread at a time. Only a few are kept open. */
final class SplitStorage implements Storage, Closeable {
    private static final int MOST_OPEN_FILES = 16;

    private final List<Path> files;
    private final long segmentSize;
    private final long size;

    /** The one that was read longest ago comes first. */
    private final Map<Path, FileStorage> open = new LinkedHashMap<>(MOST_OPEN_FILES, 1, true);

    private boolean closed;

    SplitStorage(List<Path> files) throws IOException {
        this.files = files;
        segmentSize = Files.size(files.get(0));
        size = segmentSize * (files.size() - 1) + Files.size(files.get(files.size() - 1));
    }

    @Override
    public long size() {
        return size;
    }

    @Override
    public synchronized void read(long position, ByteBuffer target) throws IOException {
        if (closed) {
            throw new IOException(files.get(0) + " is closed");
        }
        for (long at = position; target.hasRemaining(); ) {
            long offset = at % segmentSize;
            int count = (int) Math.min(target.remaining(), segmentSize - offset);
            segment(files.get((int) (at / segmentSize))).read(offset, target.slice(target.position(), count));
            target.position(target.position() + count);
            at += count;
        }
    }

    private Storage segment(Path file) throws IOException {
        FileStorage segment = open.get(file);
        if (segment != null) {
            return segment;
        }
        if (open.size() == MOST_OPEN_FILES) {
            Iterator<FileStorage> byAge = open.values().iterator();
            FileStorage oldest = byAge.next();
            byAge.remove();
            oldest.close();
        }
        try {
            segment = FileStorage.openReadOnly(file);
        } catch (FileSystemException e) {
            throw new IOException("cannot open the segment " + file + ": " + Failure.reason(e), e);
        }
        open.put(file, segment);
        return segment;
    }

    @Override
    public void write(long position, ByteBuffer source) throws IOException {
        throw new IOException(files.get(0) + " is open for reading only");
    }

    @Override
    public void sync() {}

    @Override
    public synchronized void close() throws IOException {
        closed = true;
        for (FileStorage segment : open.values()) {
            segment.close();
        }
    }
}
