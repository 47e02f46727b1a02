package org.cryptview.source.file;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import org.cryptview.storage.Storage;

/** Buffered streams that go through a storage from its start. They need no closing, but the output needs a flush. */
final class StorageStreams {
    private static final int BUFFER = 1 << 16;

    private StorageStreams() {}

    static InputStream from(Storage storage) {
        InputStream unbuffered = new InputStream() {
            private long position;

            @Override
            public int read() throws IOException {
                return position < storage.size() ? storage.read(position++, 1).get() & 0xff : -1;
            }

            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                int count = (int) Math.min(length, storage.size() - position);
                storage.read(position, ByteBuffer.wrap(bytes, offset, count));
                position += count;
                return count == 0 && length > 0 ? -1 : count;
            }
        };
        return new BufferedInputStream(unbuffered, BUFFER);
    }

    static OutputStream to(Storage storage) {
        OutputStream unbuffered = new OutputStream() {
            private long position;

            @Override
            public void write(int value) throws IOException {
                write(new byte[] {(byte) value}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                storage.write(position, ByteBuffer.wrap(bytes, offset, length));
                position += length;
            }
        };
        return new BufferedOutputStream(unbuffered, BUFFER);
    }
}
