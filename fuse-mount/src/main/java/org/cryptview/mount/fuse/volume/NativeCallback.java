package org.cryptview.mount.fuse.volume;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.kenai.jffi.CallingConvention;
import com.kenai.jffi.Closure;
import com.kenai.jffi.ClosureManager;
import com.kenai.jffi.MemoryIO;
import com.kenai.jffi.Type;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.ToIntFunction;
import jnr.ffi.Pointer;

/**
 * A Java function that C can call, for as long as this object is reachable. It is made by jffi, beneath jnr-ffi, which would
 * generate a class for each and so take a fifth of the daemon's start.
 */
final class NativeCallback {
    /** So many whole numbers and pointers come in registers, on each processor that we mount on. */
    private static final int MOST_ARGUMENTS = 6;

    private final Closure.Handle handle;

    /** What C has passed. Each is taken by its index, counted from zero. */
    record Arguments(Closure.Buffer registers) {
        int asInt(int index) {
            return (int) asLong(index);
        }

        long asLong(int index) {
            return registers.getLong(index);
        }

        Pointer asPointer(int index) {
            return Pointer.wrap(jnr.ffi.Runtime.getSystemRuntime(), asLong(index));
        }

        String asText(int index) {
            return new String(MemoryIO.getInstance().getZeroTerminatedByteArray(asLong(index)), UTF_8);
        }

        /** A pointer, with its length at the next index. This is the caller's own memory, not a copy. */
        ByteBuffer asBuffer(int index) {
            return MemoryIO.getInstance().newDirectByteBuffer(asLong(index), asInt(index + 1));
        }
    }

    /** The function must not throw. */
    NativeCallback(ToIntFunction<Arguments> function) {
        Type[] registers = new Type[MOST_ARGUMENTS];
        Arrays.fill(registers, Type.SINT64);
        Closure closure = call -> call.setIntReturn(function.applyAsInt(new Arguments(call)));
        handle = ClosureManager.getInstance().newClosure(closure, Type.SINT32, registers, CallingConvention.DEFAULT);
    }

    long address() {
        return handle.getAddress();
    }
}
