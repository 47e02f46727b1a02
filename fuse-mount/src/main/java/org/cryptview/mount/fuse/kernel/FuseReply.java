package org.cryptview.mount.fuse.kernel;

import com.kenai.jffi.MemoryIO;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.Consumer;
import jnr.ffi.Memory;
import jnr.ffi.Pointer;

/** One thread's reply to the kernel, built in native memory. The layouts are those of linux/fuse.h. */
public class FuseReply {
    /* The struct fuse_out_header. */
    public static final int HEADER = 16;
    static final int HEADER_LEN = 0;
    private static final int HEADER_ERROR = 4;
    private static final int HEADER_UNIQUE = 8;

    private final Pointer vector = Memory.allocateDirect(jnr.ffi.Runtime.getSystemRuntime(), IoVector.LENGTH);
    private final Consumer<Pointer> kernel;
    private Pointer memory;
    private ByteBuffer bytes;

    /** The kernel is given each message as one struct iovec. */
    public FuseReply(Consumer<Pointer> kernel) {
        this.kernel = kernel;
        this.memory = Memory.allocateDirect(vector.getRuntime(), InitReply.LARGEST_MESSAGE);
        this.bytes = viewOf(memory, InitReply.LARGEST_MESSAGE);
    }

    /** Makes room for a body of this length, before any of it. With pages above 4 KiB, or on macOS, a read can exceed what we have asked for. */
    public void reserve(int length) {
        if (length > bytes.capacity() - HEADER) {
            memory = Memory.allocateDirect(vector.getRuntime(), HEADER + length);
            bytes = viewOf(memory, HEADER + length);
            begin();
        }
    }

    public void begin() {
        bytes.clear().position(HEADER);
    }

    /** What is put into this buffer is the reply. */
    public ByteBuffer body() {
        return bytes;
    }

    public int length() {
        return bytes.position() - HEADER;
    }

    /** With an error, the body is dropped. */
    public void send(long unique, int negatedErrno) {
        int length = negatedErrno < 0 ? HEADER : bytes.position();
        bytes.putInt(HEADER_LEN, length).putInt(HEADER_ERROR, negatedErrno).putLong(HEADER_UNIQUE, unique);
        IoVector.set(vector, memory, length);
        kernel.accept(vector);
    }

    /** A struct fuse_write_out or fuse_getxattr_out. */
    public void count(int count) {
        bytes.putInt(count).putInt(0);
    }

    static ByteBuffer viewOf(Pointer memory, int length) {
        return MemoryIO.getInstance()
                .newDirectByteBuffer(memory.address(), length)
                .order(ByteOrder.nativeOrder());
    }
}
