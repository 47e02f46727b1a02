package org.cryptview.task.extract;

import com.kenai.jffi.MemoryIO;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import jnr.ffi.Memory;
import jnr.ffi.Pointer;
import org.cryptview.storage.Storage;
import org.jspecify.annotations.Nullable;

/** Shows storage to libext2fs as its device, so that no plaintext need lie in a file. */
final class ExtDevice {
    private static final long CHANNEL_MAGIC = 2_133_571_333L;
    private static final long MANAGER_MAGIC = 2_133_571_335L;
    private static final long SHORT_READ = 2_133_571_364L;

    /** Ample for either structure of ext2_io.h, with its reserved members. */
    private static final int STRUCT = 512;

    private static final int BLOCK_SIZE_AT = 24;
    private static final int REFERENCES_AT = 48;

    private final jnr.ffi.Runtime runtime = jnr.ffi.Runtime.getSystemRuntime();
    private final Storage storage;
    private final Pointer manager = Memory.allocateDirect(runtime, STRUCT, true);
    private final Pointer channel = Memory.allocateDirect(runtime, STRUCT, true);

    /** A callback lives only as long as its object. */
    private final List<Object> callbacks = new ArrayList<>();

    private @Nullable Exception failure;

    ExtDevice(Storage storage) {
        this.storage = storage;
        manager.putLong(0, MANAGER_MAGIC);
        channel.putLong(0, CHANNEL_MAGIC);
        channel.putPointer(Long.BYTES, manager);
        channel.putInt(BLOCK_SIZE_AT, 1024);
        channel.putInt(REFERENCES_AT, 1);
        member(2, LibExt2fs.Open.class, (name, flags, holder) -> {
            holder.putPointer(0, channel);
            return 0;
        });
        member(3, LibExt2fs.Act.class, closed -> 0);
        member(4, LibExt2fs.SetBlockSize.class, (same, size) -> {
            channel.putInt(BLOCK_SIZE_AT, size);
            return 0;
        });
        member(5, LibExt2fs.Read.class, this::read);
        member(7, LibExt2fs.Act.class, flushed -> 0);
        member(11, LibExt2fs.Read.class, this::read);
    }

    Pointer manager() {
        return manager;
    }

    /** Why a read has failed, which cannot travel through C. */
    Optional<Exception> failure() {
        return Optional.ofNullable(failure);
    }

    <T> Pointer callback(Class<T> type, T callback) {
        callbacks.add(callback);
        return runtime.getClosureManager().getClosurePointer(type, callback);
    }

    private <T> void member(int index, Class<T> type, T callback) {
        manager.putPointer((long) index * Long.BYTES, callback(type, callback));
    }

    private long read(Pointer same, long block, int count, Pointer data) {
        try {
            int size = channel.getInt(BLOCK_SIZE_AT);
            int length = count < 0 ? -count : Math.multiplyExact(count, size);
            storage.read(
                    Math.multiplyExact(block, size),
                    MemoryIO.getInstance().newDirectByteBuffer(data.address(), length));
            return 0;
        } catch (IOException | RuntimeException e) {
            failure = e;
            return SHORT_READ;
        }
    }
}
