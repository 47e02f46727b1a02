package org.cryptview.mount.fuse.kernel;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import jnr.ffi.Pointer;

/** One thread's view of the kernel's present request. Offsets count from the end of its struct fuse_in_header. */
public final class FuseRequest {
    /* The struct fuse_in_header. */
    private static final int HEADER = 40;
    private static final int HEADER_OPCODE = 4;
    private static final int HEADER_UNIQUE = 8;
    private static final int HEADER_NODEID = 16;
    private static final int HEADER_UID = 24;
    private static final int HEADER_GID = 28;
    private static final int HEADER_PID = 32;

    /* The fields with which struct fuse_read_in and fuse_write_in begin, and the data that follows the latter. */
    private static final int FH = 0;
    private static final int OFFSET = 8;
    private static final int SIZE = 16;
    private static final int DATA_OF_WRITE = 40;

    private final ByteBuffer bytes;

    public FuseRequest(Pointer memory, int capacity) {
        this.bytes = FuseReply.viewOf(memory, capacity);
    }

    public Opcode opcode() {
        return Opcode.of(bytes.getInt(HEADER_OPCODE));
    }

    public long unique() {
        return bytes.getLong(HEADER_UNIQUE);
    }

    /** The file or directory that it is about. */
    public long node() {
        return bytes.getLong(HEADER_NODEID);
    }

    public int user() {
        return bytes.getInt(HEADER_UID);
    }

    public int group() {
        return bytes.getInt(HEADER_GID);
    }

    /** The calling thread's ID, or 0. */
    public int process() {
        return bytes.getInt(HEADER_PID);
    }

    public int intAt(int offset) {
        return bytes.getInt(HEADER + offset);
    }

    public long longAt(int offset) {
        return bytes.getLong(HEADER + offset);
    }

    /** Of a request that has no struct, and so begins with a name. */
    public String firstName() {
        return nameAt(0);
    }

    /** The next name, or whatever follows, begins one byte after its end. */
    public String nameAt(int offset) {
        int length = 0;
        while (bytes.get(HEADER + offset + length) != 0) {
            length++;
        }
        return new String(copyOf(offset, length), ISO_8859_1);
    }

    public byte[] copyOf(int offset, int length) {
        byte[] copy = new byte[length];
        bytes.get(HEADER + offset, copy);
        return copy;
    }

    /** What OPEN or OPENDIR has returned, in a request on an open file. */
    public long handle() {
        return longAt(FH);
    }

    /** Where in the file a READ, a WRITE or a READDIR begins. */
    public long transferOffset() {
        return longAt(OFFSET);
    }

    /** How many bytes it is for. */
    public int transferLength() {
        return intAt(SIZE);
    }

    /** What a WRITE carries. This is the request's own memory, not a copy. */
    public ByteBuffer writtenData() {
        return bytes.slice(HEADER + DATA_OF_WRITE, transferLength());
    }
}
