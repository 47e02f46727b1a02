package org.cryptview.crypto.mode;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Word access to byte arrays, and XOR. */
public final class Bytes {
    /** Bytes in a 128-bit block. */
    public static final int BLOCK = 16;

    private static final VarHandle LITTLE = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle BIG = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

    private static final VarHandle LITTLE_INT =
            MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

    private Bytes() {}

    static int littleInt(byte[] bytes, int at) {
        return (int) LITTLE_INT.get(bytes, at);
    }

    static void putLittleInt(byte[] bytes, int at, int value) {
        LITTLE_INT.set(bytes, at, value);
    }

    static long little(byte[] bytes, int at) {
        return (long) LITTLE.get(bytes, at);
    }

    public static void putLittle(byte[] bytes, int at, long value) {
        LITTLE.set(bytes, at, value);
    }

    static long big(byte[] bytes, int at) {
        return (long) BIG.get(bytes, at);
    }

    public static void putBig(byte[] bytes, int at, long value) {
        BIG.set(bytes, at, value);
    }

    /** HotSpot turns this loop into vector instructions only while all three arrays share one index. */
    static void xor(byte[] left, byte[] right, byte[] result, int length) {
        for (int i = 0; i < length; i++) {
            result[i] = (byte) (left[i] ^ right[i]);
        }
    }
}
