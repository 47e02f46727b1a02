package org.cryptview.mount.fuse;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.kenai.jffi.MemoryIO;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import jnr.ffi.Pointer;
import org.cryptview.ext4.api.FileOperations;

/** One thread's view of the kernel's present request. Offsets count from the end of its struct fuse_in_header. */
final class FuseRequest {
    /** FUSE's number for the top directory. Every other node has its inode's. */
    static final long ROOT_NODE = 1;

    private static final int HEADER = 40;

    /** The length of a struct fuse_write_in. */
    private static final int DATA_OF_WRITE = 40;

    private final ByteBuffer bytes;

    FuseRequest(Pointer memory, int capacity) {
        this.bytes = MemoryIO.getInstance()
                .newDirectByteBuffer(memory.address(), capacity)
                .order(ByteOrder.nativeOrder());
    }

    Opcode opcode() {
        return Opcode.of(bytes.getInt(4));
    }

    long unique() {
        return bytes.getLong(8);
    }

    /** The file or directory that it is about. */
    int inode() {
        return inodeAt(16 - HEADER);
    }

    int user() {
        return bytes.getInt(24);
    }

    int group() {
        return bytes.getInt(28);
    }

    /** The calling thread's ID, or 0. */
    int process() {
        return bytes.getInt(32);
    }

    int intAt(int offset) {
        return bytes.getInt(HEADER + offset);
    }

    long longAt(int offset) {
        return bytes.getLong(HEADER + offset);
    }

    int inodeAt(int offset) {
        long node = longAt(offset);
        return node == ROOT_NODE ? FileOperations.TOP_DIRECTORY : (int) node;
    }

    /** The next name, or whatever follows, begins one byte after its end. */
    String nameAt(int offset) {
        int length = 0;
        while (bytes.get(HEADER + offset + length) != 0) {
            length++;
        }
        return new String(copyOf(offset, length), ISO_8859_1);
    }

    byte[] copyOf(int offset, int length) {
        byte[] copy = new byte[length];
        bytes.get(HEADER + offset, copy);
        return copy;
    }

    /** What OPEN or OPENDIR has returned, in a request on an open file. */
    long handle() {
        return longAt(0);
    }

    /** Where in the file a READ, a WRITE or a READDIR begins. */
    long transferOffset() {
        return longAt(8);
    }

    /** How many bytes it is for. */
    int transferLength() {
        return intAt(16);
    }

    /** What a WRITE carries. This is the request's own memory, not a copy. */
    ByteBuffer writtenData() {
        return view(DATA_OF_WRITE, transferLength());
    }

    /** The request's own memory, not a copy. */
    ByteBuffer view(int offset, int length) {
        return bytes.slice(HEADER + offset, length);
    }
}
