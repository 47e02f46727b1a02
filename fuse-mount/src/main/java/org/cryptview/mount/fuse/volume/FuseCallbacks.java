package org.cryptview.mount.fuse.volume;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import jnr.ffi.BaseStruct;
import jnr.ffi.Struct;
import jnr.ffi.provider.ParameterFlags;
import org.cryptview.mount.fuse.kernel.RequestFailures;
import org.jspecify.annotations.Nullable;
import ru.serce.jnrfuse.struct.FileStat;
import ru.serce.jnrfuse.struct.FuseOperations;

/**
 * The table of operations that libfuse calls. An exception that escaped one would be swallowed and count as success,
 * so each goes through {@link #guarded}.
 */
final class FuseCallbacks {
    private final FuseOperations operations = new FuseOperations(jnr.ffi.Runtime.getSystemRuntime());
    private final OpenFileCount usage = new OpenFileCount();
    private final List<NativeCallback> callbacks = new ArrayList<>();
    private final Consumer<String> log;

    private volatile @Nullable VolumeFolderOperations folder;
    private volatile @Nullable VolumeFileOperations file;

    /** Returns zero, a count, or minus an errno. */
    @FunctionalInterface
    interface Operation {
        int run() throws IOException;
    }

    @FunctionalInterface
    private interface Handler {
        int handle(NativeCallback.Arguments arguments) throws IOException;
    }

    FuseCallbacks(Consumer<String> log) {
        this.log = log;
        // The arguments are those of struct fuse_operations in fuse.h. The first is always the path.
        set(operations.getattr, "stat", in -> folder().describe(in.asText(0), FileStat.of(in.asPointer(1))));
        set(operations.readdir, "listing", in -> folder().list(in.asLong(1), in.asLong(2)));
        set(operations.readlink, "readlink", in -> folder().readLink(in.asText(0), in.asBuffer(1)));
        set(operations.chmod, "chmod", in -> folder().changeMode(in.asText(0), in.asInt(1)));
        set(operations.utimens, "touch", in -> 0);

        set(operations.open, "open", in -> usage.opened());
        set(operations.release, "close", in -> usage.closed());
        set(operations.truncate, "truncate", in -> file().truncate(in.asLong(1)));
        set(operations.read, "read", in -> file().read(in.asLong(3), in.asBuffer(1)));
        set(operations.write, "write", in -> file().write(in.asLong(3), in.asBuffer(1)));
        set(operations.fsync, "fsync", in -> file().sync());
        set(operations.fallocate, "discard", in -> file().allocate(in.asInt(1), in.asLong(2), in.asLong(3)));
    }

    private void set(BaseStruct.Func<?> member, String name, Handler handler) {
        NativeCallback callback = new NativeCallback(arguments -> guarded(name, () -> handler.handle(arguments)));
        callbacks.add(callback);
        Struct.getMemory(operations, ParameterFlags.DIRECT).putAddress(member.offset(), callback.address());
    }

    OpenFileCount usage() {
        return usage;
    }

    FuseOperations operations() {
        return operations;
    }

    /** The table is built while the command unlocks, before there is anything to serve. */
    void serve(VolumeFolderOperations names, VolumeFileOperations content) {
        folder = names;
        file = content;
    }

    private VolumeFolderOperations folder() {
        return requireNonNull(folder);
    }

    private VolumeFileOperations file() {
        return requireNonNull(file);
    }

    int guarded(String name, Operation operation) {
        try {
            return operation.run();
        } catch (Throwable failure) {
            return RequestFailures.report(name, failure, log);
        }
    }
}
