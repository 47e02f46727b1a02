package org.cryptview.mount.fuse.kernel;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.kenai.jffi.MemoryIO;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import jnr.ffi.Pointer;
import org.cryptview.fs.tree.FileOperations;

/** One thread's view of the kernel's present request. Offsets count from the end of its struct fuse_in_header. */
public final class FuseRequest {
    /** FUSE's number for the top directory. Every other node has its inode's. */
    public static final long ROOT_NODE = 1;

    private static final int HEADER = 40;

    /** The length of a struct fuse_write_in. */
    private static final int DATA_OF_WRITE = 40;

    private final ByteBuffer bytes;

    public FuseRequest(Pointer memory, int capacity) {
        this.bytes = MemoryIO.getInstance()
                .newDirectByteBuffer(memory.address(), capacity)
                .order(ByteOrder.nativeOrder());
    }

    public Opcode opcode() {
        return Opcode.of(bytes.getInt(4));
    }

    public long unique() {
        return bytes.getLong(8);
    }

    /** The file or directory that it is about. */
    public int inode() {
        return inodeAt(16 - HEADER);
    }

    public int user() {
        return bytes.getInt(24);
    }

    public int group() {
        return bytes.getInt(28);
    }

    /** The calling thread's ID, or 0. */
    public int process() {
        return bytes.getInt(32);
    }

    public int intAt(int offset) {
        return bytes.getInt(HEADER + offset);
    }

    public long longAt(int offset) {
        return bytes.getLong(HEADER + offset);
    }

    public int inodeAt(int offset) {
        long node = longAt(offset);
        return node == ROOT_NODE ? FileOperations.TOP_DIRECTORY : (int) node;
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
        return longAt(0);
    }

    /** Where in the file a READ, a WRITE or a READDIR begins. */
    public long transferOffset() {
        return longAt(8);
    }

    /** How many bytes it is for. */
    public int transferLength() {
        return intAt(16);
    }

    /** What a WRITE carries. This is the request's own memory, not a copy. */
    public ByteBuffer writtenData() {
        return view(DATA_OF_WRITE, transferLength());
    }

    /** The request's own memory, not a copy. */
    public ByteBuffer view(int offset, int length) {
        return bytes.slice(HEADER + offset, length);
    }
}
