package org.cryptview.mount.fuse;

import static java.util.Objects.requireNonNull;

import com.kenai.jffi.MemoryIO;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import jnr.ffi.Pointer;
import jnr.ffi.Struct;
import jnr.ffi.provider.ParameterFlags;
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
    private final Consumer<String> log;

    private volatile @Nullable VolumeFolderOperations folder;
    private volatile @Nullable VolumeFileOperations file;

    /** Returns zero, a count, or minus an errno. */
    @FunctionalInterface
    interface Operation {
        int run() throws IOException;
    }

    FuseCallbacks(Consumer<String> log) {
        this.log = log;
        Struct.getMemory(operations, ParameterFlags.DIRECT);
        operations.getattr.set((path, stat) -> guarded("stat", () -> folder().describe(path, FileStat.of(stat))));
        operations.readdir.set(
                (path, list, filler, offset, info) -> guarded("listing", () -> folder().list(list, filler)));
        operations.readlink.set((path, text, size) -> guarded("readlink", () -> folder().readNote(bytes(text, size))));
        operations.chmod.set((path, mode) -> guarded("chmod", () -> folder().changeMode(path, (int) mode)));
        operations.utimens.set((path, times) -> 0);

        operations.open.set((path, info) -> usage.opened());
        operations.release.set((path, info) -> usage.closed());
        operations.truncate.set((path, size) -> guarded("truncate", () -> file().truncate(size)));
        operations.read.set((path, data, size, offset, info) ->
                guarded("read", () -> file().read(offset, bytes(data, size))));
        operations.write.set((path, data, size, offset, info) ->
                guarded("write", () -> file().write(offset, bytes(data, size))));
        operations.fsync.set((path, dataOnly, info) -> guarded("fsync", () -> file().sync()));
        operations.fallocate.set(
                (path, mode, offset, length, info) -> guarded("discard", () -> file().allocate(mode, offset, length)));
    }

    OpenFileCount usage() {
        return usage;
    }

    FuseOperations operations() {
        return operations;
    }

    /** The table is slow to build, so it exists before there is anything to serve. */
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

    /** libfuse's own buffer, not a copy. */
    private static ByteBuffer bytes(Pointer memory, long size) {
        return MemoryIO.getInstance().newDirectByteBuffer(memory.address(), (int) size);
    }
}
