package org.cryptview.os.linux;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.cryptview.os.posix.NativeFile;
import org.cryptview.storage.Storage;

/** A writable file or device that can also have holes punched, for which Java has no call. */
record HolePunchingFile(Storage file, NativeFile descriptor) implements Storage {
    private static final int KEEP_SIZE_AND_PUNCH_HOLE = 0x03;

    @Override
    public long size() {
        return file.size();
    }

    @Override
    public void read(long position, ByteBuffer target) throws IOException {
        file.read(position, target);
    }

    @Override
    public void write(long position, ByteBuffer source) throws IOException {
        file.write(position, source);
    }

    @Override
    public void sync() throws IOException {
        file.sync();
    }

    @Override
    public void punchHole(long position, long length) throws IOException {
        Objects.checkFromIndexSize(position, length, size());
        descriptor.fallocate(KEEP_SIZE_AND_PUNCH_HOLE, position, length);
    }
}
