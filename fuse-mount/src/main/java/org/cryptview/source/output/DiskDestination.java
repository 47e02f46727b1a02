package org.cryptview.source.output;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.OptionalLong;
import org.cryptview.storage.Storage;
import org.cryptview.storage.StorageFullException;
import org.cryptview.user.Failure;

/** A disk, or a part of a source: something whose size is fixed, and that is written in place. */
final class DiskDestination implements Destination {
    private final String name;
    private final Storage storage;
    private long position;

    DiskDestination(String name, Storage storage) {
        this.name = name;
        this.storage = storage;
    }

    @Override
    public OptionalLong room() {
        return OptionalLong.of(storage.size());
    }

    @Override
    public boolean isInPlace() {
        return true;
    }

    @Override
    public void checkRoom(long needed) throws StorageFullException {
        if (needed > storage.size()) {
            throw new StorageFullException(
                    name + " is too small: it has " + storage.size() + " bytes, and needs " + needed, null);
        }
    }

    @Override
    public void write(ByteBuffer bytes) throws IOException {
        long end = position + bytes.remaining();
        checkRoom(end);
        try {
            storage.write(position, bytes);
        } catch (IOException e) {
            throw new IOException("cannot write to " + name + ": " + Failure.reason(e), e);
        }
        position = end;
    }

    @Override
    public void seek(long to) {
        position = to;
    }

    @Override
    public void resize(long length) throws IOException {
        checkRoom(length);
    }

    @Override
    public void preallocate(long length) throws IOException {
        checkRoom(length);
    }

    @Override
    public Storage storage() {
        return storage;
    }

    @Override
    public void commit() throws IOException {
        storage.sync();
    }
}
