package org.cryptview.fs.ntfs;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.UnreadableFileException;

/** The bytes of an attribute, as programs see them. Any number of threads can read one. */
interface AttributeValue {
    long size();

    /** Fills the buffer, which must not reach beyond the size. */
    void read(long position, ByteBuffer target) throws IOException;

    /** The room that it takes. Only with holes is that less than its size. */
    default long allocated() {
        return size();
    }

    /** The first byte from a position on that is in a hole, or else is in none. Failing that, it is the size. */
    default long next(long position, boolean hole) {
        return hole ? size() : Math.min(position, size());
    }

    /** A part, which is damage if the value does not have it. */
    default DiskFields fields(long position, int length, String what) throws IOException {
        if (position < 0 || length < 0 || position > size() - length) {
            throw new CorruptionException(what + " lies outside its attribute");
        }
        ByteBuffer bytes = ByteBuffer.allocate(length);
        read(position, bytes);
        return new DiskFields(bytes.flip(), what);
    }

    static void fillWithZeros(ByteBuffer target) {
        byte[] zeros = new byte[Math.min(target.remaining(), 4096)];
        while (target.hasRemaining()) {
            target.put(zeros, 0, Math.min(target.remaining(), zeros.length));
        }
    }

    /** One that lies in its record. */
    record Resident(ByteBuffer bytes) implements AttributeValue {
        @Override
        public long size() {
            return bytes.limit();
        }

        @Override
        public void read(long position, ByteBuffer target) {
            target.put(bytes.slice((int) position, target.remaining()));
        }
    }

    /** One that lies in clusters as it is. From its {@code initialised} size on it has never been written, and reads as zeros. */
    record InClusters(RunList runs, long size, long initialised) implements AttributeValue {
        @Override
        public void read(long position, ByteBuffer target) throws IOException {
            int written = (int) Math.max(0, Math.min(target.remaining(), initialised - position));
            if (written > 0) {
                runs.read(position, target.slice(target.position(), written));
            }
            fillWithZeros(target.position(target.position() + written));
        }

        @Override
        public long allocated() {
            return runs.allocated();
        }

        @Override
        public long next(long position, boolean hole) {
            long found = Math.max(position, runs.next(position, hole));
            return found < initialised ? found : hole ? Math.min(size, Math.max(position, initialised)) : size;
        }
    }

    /** One that is not on this disk, or not in a form that we can read. It must never pass for a hole. */
    record Unreadable(long size, String cause) implements AttributeValue {
        @Override
        public void read(long position, ByteBuffer target) throws IOException {
            throw new UnreadableFileException(cause);
        }
    }
}
