package org.cryptview.source.nbd;

import com.kenai.jffi.Function;
import com.kenai.jffi.HeapInvocationBuffer;
import com.kenai.jffi.Invoker;
import com.kenai.jffi.Library;
import com.kenai.jffi.MemoryIO;
import com.kenai.jffi.Type;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.stream.Stream;
import jnr.ffi.Pointer;
import org.cryptview.ffi.NativeLibraries;

/**
 * libnbd's asynchronous commands. Each returns its cookie, or -1. They take a completion callback as a structure by value,
 * which jnr-ffi cannot pass, so they are called through jffi beneath it. The callback is always the empty one.
 */
final class NbdCommands {
    private static final Type CALLBACK = com.kenai.jffi.Struct.newStruct(Type.POINTER, Type.POINTER, Type.POINTER);
    private static final byte[] NO_CALLBACK = new byte[CALLBACK.size()];

    private final Function pread;
    private final Function pwrite;
    private final Function zero;
    private final Function flush;

    /** The library must be loaded. */
    NbdCommands() {
        Library library = NativeLibraries.fileNames("libnbd", 0).stream()
                .flatMap(name -> Stream.ofNullable(Library.getCachedInstance(name, Library.LAZY | Library.LOCAL)))
                .findFirst()
                .orElseThrow();
        pread = bind(library, "nbd_aio_pread", 4);
        pwrite = bind(library, "nbd_aio_pwrite", 4);
        zero = bind(library, "nbd_aio_zero", 3);
        flush = bind(library, "nbd_aio_flush", 1);
    }

    /** The arguments are some of 64 bits, the callback, and the flags. */
    private static Function bind(Library library, String name, int words) {
        Type[] arguments = new Type[words + 2];
        Arrays.fill(arguments, Type.UINT64);
        arguments[words] = CALLBACK;
        arguments[words + 1] = Type.UINT32;
        return new Function(library.getSymbolAddress(name), Type.SINT64, arguments);
    }

    /** The buffer is a direct one, and must stay until the command has completed. */
    long read(Pointer handle, long position, ByteBuffer target) {
        return call(pread, 0, handle.address(), addressOf(target), target.remaining(), position);
    }

    /** The same holds here. */
    long write(Pointer handle, long position, ByteBuffer source, int flags) {
        return call(pwrite, flags, handle.address(), addressOf(source), source.remaining(), position);
    }

    long zero(Pointer handle, long position, long length, int flags) {
        return call(zero, flags, handle.address(), length, position);
    }

    long flush(Pointer handle) {
        return call(flush, 0, handle.address());
    }

    private static long addressOf(ByteBuffer bytes) {
        return MemoryIO.getInstance().getDirectBufferAddress(bytes) + bytes.position();
    }

    private static long call(Function function, int flags, long... words) {
        HeapInvocationBuffer arguments = new HeapInvocationBuffer(function);
        for (long word : words) {
            arguments.putLong(word);
        }
        arguments.putStruct(NO_CALLBACK, 0);
        arguments.putInt(flags);
        return Invoker.getInstance().invokeLong(function, arguments);
    }
}
