package org.cryptview.mount.fuse.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import jnr.ffi.Memory;
import jnr.ffi.Pointer;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.mount.fuse.kernel.FuseRequest;

/** Sends requests to {@link FileRequests} as bytes, in the place of a kernel. The numbers are those of fuse_kernel.h. */
final class PlayedKernel {
    static final int LOOKUP = 1;
    static final int FORGET = 2;
    static final int GETATTR = 3;
    static final int MKDIR = 9;
    static final int UNLINK = 10;
    static final int RENAME = 12;
    static final int OPEN = 14;
    static final int READ = 15;
    static final int WRITE = 16;
    static final int STATFS = 17;
    static final int SETXATTR = 21;
    static final int GETXATTR = 22;
    static final int LISTXATTR = 23;
    static final int FLUSH = 25;
    static final int INIT = 26;
    static final int OPENDIR = 27;
    static final int READDIR = 28;
    static final int RELEASEDIR = 29;
    static final int ACCESS = 34;
    static final int CREATE = 35;
    static final int BATCH_FORGET = 42;
    static final long TOP = 1;

    private static final int CAPACITY = 1 << 16;
    private static final int OUT_HEADER = 16;

    final FileSystemSession session;
    final List<String> log = new ArrayList<>();

    /** Who the next requests come from. */
    int user;

    int group;

    private final Pointer inbox = Memory.allocateDirect(jnr.ffi.Runtime.getSystemRuntime(), CAPACITY);
    private final List<ByteBuffer> messages = new ArrayList<>();
    private final FileRequests requests;

    PlayedKernel(Vfs files, FilesPolicy policy) {
        session = new FileSystemSession(files, policy, log::add);
        requests = new FileRequests(session, new FuseRequest(inbox, CAPACITY), vector -> {
            byte[] message = new byte[(int) vector.getLong(Long.BYTES)];
            vector.getPointer(0).get(0, message, 0, message.length);
            messages.add(ByteBuffer.wrap(message).order(ByteOrder.nativeOrder()));
        });
    }

    /** Returns the body of the reply to a request that must succeed. A field is an int, a long, a name, or bytes. */
    ByteBuffer ask(int opcode, long node, Object... fields) {
        assertThat(errno(opcode, node, fields))
                .as("the errno of request %d", opcode)
                .isZero();
        return messages.get(0).position(OUT_HEADER).slice().order(ByteOrder.nativeOrder());
    }

    /** The reply must be the only message. */
    int errno(int opcode, long node, Object... fields) {
        send(opcode, node, fields);
        assertThat(messages).hasSize(1);
        assertThat(messages.get(0).getInt(0)).isEqualTo(messages.get(0).limit());
        return -messages.get(0).getInt(4);
    }

    /** Sends a request that must get no reply. */
    void tell(int opcode, long node, Object... fields) {
        send(opcode, node, fields);
        assertThat(messages).isEmpty();
    }

    private void send(int opcode, long node, Object... fields) {
        ByteBuffer request = ByteBuffer.allocate(CAPACITY).order(ByteOrder.nativeOrder());
        request.putInt(0)
                .putInt(opcode)
                .putLong(7)
                .putLong(node)
                .putInt(user)
                .putInt(group)
                .putLong(0);
        for (Object field : fields) {
            if (field instanceof Integer number) {
                request.putInt(number);
            } else if (field instanceof Long number) {
                request.putLong(number);
            } else {
                request.put(field instanceof byte[] bytes ? bytes : (field + "\0").getBytes(ISO_8859_1));
            }
        }
        inbox.put(0, request.putInt(0, request.position()).array(), 0, request.position());
        messages.clear();
        requests.answer();
    }
}
