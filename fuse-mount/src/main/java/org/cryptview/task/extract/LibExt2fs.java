package org.cryptview.task.extract;

import jnr.ffi.Pointer;
import jnr.ffi.annotations.Delegate;
import org.jspecify.annotations.Nullable;

/** The parts of e2fsprogs' library that read. Each returns 0, or the code of an error. */
public interface LibExt2fs {
    /** The members of struct_io_manager, through which the library reaches its device. */
    interface Open {
        @Delegate
        long open(Pointer name, int flags, Pointer channelHolder);
    }

    /** The same for {@code close} and {@code flush}. */
    interface Act {
        @Delegate
        long act(Pointer channel);
    }

    /** The same for {@code set_blksize}. */
    interface SetBlockSize {
        @Delegate
        long set(Pointer channel, int size);
    }

    /** The same for {@code read_blk}. A negative count is in bytes. */
    interface Read {
        @Delegate
        long read(Pointer channel, long block, int count, Pointer data);
    }

    /** Is shown each entry of a directory. */
    interface Visit {
        @Delegate
        int visit(Pointer entry, int offset, int blockSize, Pointer block, Pointer userData);
    }

    void initialize_ext2_error_table();

    String error_message(long code);

    long ext2fs_open(String name, int flags, int superblock, int blockSize, Pointer manager, Pointer holder);

    void ext2fs_free(Pointer fileSystem);

    long ext2fs_read_inode_full(Pointer fileSystem, int number, Pointer inode, int size);

    long ext2fs_dir_iterate(
            Pointer fileSystem,
            int directory,
            int flags,
            @Nullable Pointer buffer,
            Pointer visit,
            @Nullable Pointer userData);

    long ext2fs_file_open(Pointer fileSystem, int number, int flags, Pointer holder);

    long ext2fs_file_read(Pointer file, Pointer buffer, int wanted, Pointer gotHolder);

    long ext2fs_file_close(Pointer file);
}
