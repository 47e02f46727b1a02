package org.cryptview.os.accelerator;

import com.kenai.jffi.MemoryIO;
import java.nio.ByteBuffer;

/** Memory that C can reach, and that never moves. Closing it wipes it. */
final class NativeBytes implements AutoCloseable {
    private static final MemoryIO MEMORY = MemoryIO.getInstance();

    private final long address;
    private final ByteBuffer bytes;

    /** Zeros. */
    NativeBytes(int length) {
        address = MEMORY.allocateMemory(Math.max(1, length), true);
        if (address == 0) {
            throw new OutOfMemoryError(length + " bytes of native memory");
        }
        bytes = MEMORY.newDirectByteBuffer(address, length);
    }

    NativeBytes(byte[] content) {
        this(content.length);
        bytes.put(0, content);
    }

    /** Where the position of a direct buffer is. */
    static long addressOf(ByteBuffer buffer) {
        return MEMORY.getDirectBufferAddress(buffer) + buffer.position();
    }

    long address() {
        return address;
    }

    ByteBuffer bytes() {
        return bytes;
    }

    @Override
    public void close() {
        MEMORY.setMemory(address, bytes.capacity(), (byte) 0);
        MEMORY.freeMemory(address);
    }
}
