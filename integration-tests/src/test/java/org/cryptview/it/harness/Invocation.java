package org.cryptview.it.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.lang.ref.Reference;
import java.lang.reflect.Method;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import jnr.ffi.Memory;
import jnr.ffi.Pointer;

/**
 * What a new process would have got from the shell, as warm-cryptview sends it.
 *
 * @param descriptors the three standard streams, and the working folder
 */
record Invocation(List<Integer> descriptors, int umask, List<String> arguments, Map<String, String> environment)
        implements AutoCloseable {
    static final int WORKING_FOLDER = 3;

    /* The fields of struct msghdr. */
    private static final int MSG_IOV = 16;
    private static final int MSG_IOVLEN = 24;
    private static final int MSG_CONTROL = 32;
    private static final int MSG_CONTROLLEN = 40;
    private static final int MSGHDR_LENGTH = 56;

    private static final int CMSGHDR_LENGTH = 16;
    private static final int DESCRIPTORS = 4;

    /** After the descriptors come texts that each end in a zero: the umask, the number of arguments, those, and the variables. */
    static Invocation receive(SocketChannel client) throws IOException, ReflectiveOperationException {
        List<Integer> descriptors = receiveDescriptors(client);
        String message = new String(Channels.newInputStream(client).readAllBytes(), UTF_8);
        List<String> texts = List.of(message.split("\0", -1));
        int firstVariable = 2 + Integer.parseInt(texts.get(1));
        Map<String, String> environment = new HashMap<>();
        for (int at = firstVariable; at + 1 < texts.size(); at += 2) {
            environment.put(texts.get(at), texts.get(at + 1));
        }
        return new Invocation(
                descriptors, Integer.parseInt(texts.get(0)), texts.subList(2, firstVariable), environment);
    }

    /** They come as SCM_RIGHTS, with the first byte. */
    private static List<Integer> receiveDescriptors(SocketChannel client)
            throws IOException, ReflectiveOperationException {
        Pointer firstByte = allocate(1);
        Pointer vector = allocate(2 * Long.BYTES);
        vector.putPointer(0, firstByte);
        vector.putLong(Long.BYTES, 1);
        Pointer control = allocate(CMSGHDR_LENGTH + DESCRIPTORS * Integer.BYTES);
        Pointer header = allocate(MSGHDR_LENGTH);
        header.putPointer(MSG_IOV, vector);
        header.putLong(MSG_IOVLEN, 1);
        header.putPointer(MSG_CONTROL, control);
        header.putLong(MSG_CONTROLLEN, control.size());

        Method descriptorOf = client.getClass().getMethod("getFDVal");
        descriptorOf.setAccessible(true);
        long received = LibProcess.LIBC.recvmsg((int) descriptorOf.invoke(client), header, 0);
        Reference.reachabilityFence(List.of(firstByte, vector));
        if (received != 1 || header.getLong(MSG_CONTROLLEN) != control.size()) {
            throw new IOException("the client has sent no descriptors");
        }
        return IntStream.range(0, DESCRIPTORS)
                .mapToObj(index -> control.getInt(CMSGHDR_LENGTH + (long) index * Integer.BYTES))
                .toList();
    }

    private static Pointer allocate(int size) {
        return Memory.allocateDirect(jnr.ffi.Runtime.getSystemRuntime(), size, true);
    }

    @Override
    public void close() {
        descriptors.forEach(LibProcess.LIBC::close);
    }
}
