package org.cryptview.mount.fuse.kernel;

import com.kenai.jffi.PageManager;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** The reply to the kernel's first request, INIT. The layouts are those of linux/fuse.h. */
public final class InitReply {
    static final int LARGEST_REQUEST = 1 << 20;

    /** Room for a message: the largest write, and a page for its headers. */
    static final int LARGEST_MESSAGE = LARGEST_REQUEST + 4096;

    /** The direct requests of a loop device are sent together, not one by one. */
    public static final int ASYNC_DIO = 1 << 15;

    /** The kernel acknowledges a write once it is in its cache, and sends it later, joined with its neighbours. */
    public static final int WRITEBACK_CACHE = 1 << 16;

    public static final int MAX_PAGES = 1 << 22;

    /** The length of the reply that libfuse 2 makes, with its header. A kernel before FUSE 7.23 takes no longer one. */
    public static final int OLD_LENGTH = 40;

    /* The fields of struct fuse_init_in. */
    public static final int REQUEST_MINOR = 4;
    public static final int REQUEST_MAX_READAHEAD = 8;
    public static final int REQUEST_FLAGS = 12;

    private static final int HEADER = FuseReply.HEADER;
    private static final int MAJOR_VERSION = 7;
    private static final int NEW_LENGTH = 80;
    private static final int FIRST_MINOR_WITH_NEW_LENGTH = 23;

    /** How many requests may be in flight before the kernel holds more back. */
    static final short MOST_IN_FLIGHT = 64;

    /* The fields of struct fuse_init_out, counted from the start of the header. */
    private static final int FLAGS = 28;
    private static final int MAX_BACKGROUND = 32;
    private static final int CONGESTION_THRESHOLD = 34;
    private static final int MAX_WRITE = 36;
    private static final int MAX_PAGES_FIELD = 44;

    private InitReply() {}

    /** Appends a struct fuse_init_out of our own. */
    public static void write(ByteBuffer reply, int minorVersion, int readahead, int flags) {
        byte[] plain = ByteBuffer.allocate(OLD_LENGTH)
                .order(ByteOrder.nativeOrder())
                .position(HEADER)
                .putInt(MAJOR_VERSION)
                .putInt(minorVersion)
                .putInt(readahead)
                .putInt(MAX_WRITE, LARGEST_REQUEST)
                .array();
        byte[] whole = amended(plain, flags, minorVersion);
        reply.put(whole, HEADER, whole.length - HEADER);
    }

    /**
     * libfuse's reply with more flags, and with the limits that go with them.
     *
     * @param kernelMinor the kernel's minor version of the protocol
     */
    public static byte[] amended(byte[] original, int flags, int kernelMinor) {
        int length = kernelMinor < FIRST_MINOR_WITH_NEW_LENGTH ? OLD_LENGTH : NEW_LENGTH;
        ByteBuffer reply = ByteBuffer.wrap(Arrays.copyOf(original, length)).order(ByteOrder.nativeOrder());
        reply.putInt(FuseReply.HEADER_LEN, length);
        reply.putInt(FLAGS, reply.getInt(FLAGS) | flags);
        reply.putShort(MAX_BACKGROUND, MOST_IN_FLIGHT);
        reply.putShort(CONGESTION_THRESHOLD, MOST_IN_FLIGHT);
        if ((flags & MAX_PAGES) != 0) {
            reply.putInt(MAX_WRITE, LARGEST_REQUEST);
            reply.putShort(MAX_PAGES_FIELD, (short)
                    (LARGEST_REQUEST / PageManager.getInstance().pageSize()));
        }
        return reply.array();
    }
}
