package org.cryptview.fs.ext4.library;

import static java.util.Objects.requireNonNull;

import com.kenai.jffi.MemoryIO;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import jnr.ffi.Memory;
import jnr.ffi.Pointer;
import org.apache.commons.io.function.IORunnable;
import org.cryptview.storage.Storage;
import org.jspecify.annotations.Nullable;

/** Shows a volume to libext2fs as its device. Nothing that the library writes goes further than {@link MetadataBlocks}. */
final class ExtDevice {
    private static final long CHANNEL_MAGIC = 2_133_571_333L;
    private static final long MANAGER_MAGIC = 2_133_571_335L;
    private static final long SHORT_READ = 2_133_571_364L;

    /** Ample for either structure of ext2_io.h, with its reserved members. */
    private static final int STRUCT = 512;

    private static final int BLOCK_SIZE_AT = 24;
    private static final int REFERENCES_AT = 48;

    private final jnr.ffi.Runtime runtime = jnr.ffi.Runtime.getSystemRuntime();
    private final Storage volume;
    private final Pointer manager = Memory.allocateDirect(runtime, STRUCT, true);
    private final Pointer channel = Memory.allocateDirect(runtime, STRUCT, true);

    /** A callback lives only as long as its object. */
    private final List<Object> callbacks = new ArrayList<>();

    /** Absent while the library opens the file system, and finds the size of its blocks. */
    private @Nullable MetadataBlocks blocks;

    private @Nullable Throwable failure;

    ExtDevice(Storage volume) {
        this.volume = volume;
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
        LibExt2fs.Transfer read = (same, block, count, data) -> guarded(() -> read(block, count, data));
        member(5, LibExt2fs.Transfer.class, read);
        member(7, LibExt2fs.Act.class, flushed -> 0);
        member(11, LibExt2fs.Transfer.class, read);
        member(12, LibExt2fs.Transfer.class, (same, block, count, data) -> guarded(() -> write(block, count, data)));
    }

    Pointer manager() {
        return manager;
    }

    MetadataBlocks beginCaching() {
        blocks = new MetadataBlocks(volume, channel.getInt(BLOCK_SIZE_AT));
        return blocks;
    }

    /** Runs what the library has called for. An exception cannot travel through C, and waits for {@link #rethrow}. */
    long guarded(IORunnable action) {
        try {
            action.run();
            return 0;
        } catch (Throwable e) {
            failure = e;
            return SHORT_READ;
        }
    }

    void rethrow() throws IOException {
        Throwable waiting = failure;
        failure = null;
        if (waiting instanceof IOException checked) {
            throw checked;
        } else if (waiting instanceof RuntimeException unchecked) {
            throw unchecked;
        } else if (waiting instanceof Error error) {
            throw error;
        }
    }

    <T> Pointer callback(Class<T> type, T callback) {
        callbacks.add(callback);
        return runtime.getClosureManager().getClosurePointer(type, callback);
    }

    private <T> void member(int index, Class<T> type, T callback) {
        manager.putPointer((long) index * Long.BYTES, callback(type, callback));
    }

    private void read(long block, int count, long data) throws IOException {
        int size = channel.getInt(BLOCK_SIZE_AT);
        if (blocks != null && count == 1) {
            MemoryIO.getInstance().putByteArray(data, blocks.read(block), 0, size);
        } else {
            int length = count < 0 ? -count : Math.multiplyExact(count, size);
            volume.read(Math.multiplyExact(block, size), MemoryIO.getInstance().newDirectByteBuffer(data, length));
        }
    }

    private void write(long block, int count, long data) {
        if (count != 1) {
            throw new IllegalStateException("libext2fs writes " + count + " blocks at once");
        }
        byte[] content = requireNonNull(blocks).overwrite(block);
        MemoryIO.getInstance().getByteArray(data, content, 0, content.length);
    }
}
